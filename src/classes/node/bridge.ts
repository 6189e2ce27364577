// Node's own classes for a DOM environment, whose Blob, FormData and AbortSignal they do not know.
import { encodeKnownKind } from '../../body/encode'
import { isStream } from '../../body/source'
import { onAbort } from '../../platform/abort'
import { rethrowInTestRealm } from '../../platform/errors'
import { nodeGlobal } from '../../platform/node'
import { isObject } from '../../platform/objects'
import { acceptingRelativeUrls, isRequest } from '../baseUrl'
import { markFetch, type Classes } from '../classes'
import { toPayload } from '../construct'
import type { Message } from '../family'
import { handOut } from '../familyOf'
import { copyInit } from '../requestInit'
import { nodeFamily } from './family'

/** Builds a message with a body of any realm, and with the content type that body implies. */
function withAnyBody<M extends Message>(value: unknown, make: (body: unknown) => M): M {
  const body = isStream(value) ? undefined : encodeKnownKind(value)
  try {
    if (!body) return make(value)
    // As bytes, since text would bring a content type of its own.
    const payload = toPayload(body, nodeFamily)
    const message = make(typeof payload === 'string' ? nodeGlobal.Buffer.from(payload) : payload)
    if (body.type && !message.headers.has('content-type')) {
      message.headers.set('content-type', body.type)
    }
    return message
  } catch (error) {
    return rethrowInTestRealm(error)
  }
}

function bridgeRequest(): typeof Request {
  return new Proxy(acceptingRelativeUrls(nodeGlobal.Request), {
    construct(target, [input, given]: unknown[], newTarget) {
      const { signal = isRequest(input) ? input.signal : null, ...init } = isObject(given)
        ? copyInit(given)
        : {}
      const request = withAnyBody(init.body, (body) => {
        const duplex = body === init.body ? init.duplex : 'half'
        return Reflect.construct(target, [input, { ...init, body, duplex }], newTarget) as Request
      })
      return handOut(request, nodeFamily, signal ? { signal } : {})
    },
  })
}

function bridgeResponse(): typeof Response {
  return new Proxy(nodeGlobal.Response, {
    construct(target, [value, init]: unknown[], newTarget) {
      const make = (body: unknown): Response =>
        Reflect.construct(target, [body, init], newTarget) as Response
      return handOut(withAnyBody(value, make), nodeFamily)
    },
  })
}

async function send(request: Request): Promise<Response> {
  const controller = new nodeGlobal.AbortController()
  onAbort(request.signal, (reason) => controller.abort(reason))
  const { referrer, referrerPolicy } = request
  const response = await nodeGlobal
    .fetch(request, { signal: controller.signal, referrer, referrerPolicy })
    .catch(rethrowInTestRealm)
  return handOut(response, nodeFamily)
}

export function bridgeToNode(environment: Classes): Classes {
  const Request = bridgeRequest()
  const fetch: Classes['fetch'] = async (input, init) => send(new Request(input, init))
  markFetch(fetch, environment)
  return {
    family: nodeFamily,
    fetch,
    Request,
    Response: bridgeResponse(),
    Headers: nodeGlobal.Headers,
  }
}
