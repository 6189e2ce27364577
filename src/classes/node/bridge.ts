// Node's own classes for a DOM environment, whose Blob, FormData and AbortSignal they do not know.
import { encodeKnownKind } from '../../body/encode'
import { isStream, isWebStream } from '../../body/source'
import { onAbort } from '../../platform/abort'
import { rethrowInTestRealm } from '../../platform/errors'
import { testClass } from '../../platform/globals'
import { nodeClasses, nodeGlobal } from '../../platform/node'
import { isObject } from '../../platform/objects'
import { acceptingRelativeUrls, isRequest } from '../baseUrl'
import { markFetch, type Classes } from '../classes'
import { toPayload } from '../construct'
import { rememberContent } from '../content'
import type { Message } from '../family'
import { handOut } from '../handOut'
import { interceptNew } from '../intercept'
import { copyInit } from '../requestInit'
import { nodeFamily } from './family'

const PURE = { family: nodeFamily, isMixed: false }

/** Builds a message with a body of any realm, and with the content type that body implies. */
function withAnyBody<M extends Message>(value: unknown, make: (body: unknown) => M): M {
  const body = isStream(value) ? undefined : encodeKnownKind(value)
  try {
    if (!body) {
      const message = make(value)
      if (typeof value === 'string') rememberContent(message, value)
      return message
    }
    // As bytes, since text would bring a content type of its own.
    const payload = toPayload(body, nodeFamily)
    const message = make(typeof payload === 'string' ? nodeGlobal.Buffer.from(payload) : payload)
    if (!isWebStream(payload)) rememberContent(message, payload)
    if (body.type && !message.headers.has('content-type')) {
      message.headers.set('content-type', body.type)
    }
    return message
  } catch (error) {
    return rethrowInTestRealm(error)
  }
}

function bridgeRequest(): typeof Request {
  // It is taken now, as a test may stub it.
  const AbortController = testClass('AbortController')
  return interceptNew(acceptingRelativeUrls(nodeClasses().Request), ([input, given], make) => {
    const { signal = isRequest(input) ? input.signal : null, ...init } = isObject(given)
      ? copyInit(given)
      : {}
    const request = withAnyBody(init.body, (body) =>
      make(input, { ...init, body, duplex: body === init.body ? init.duplex : 'half' }),
    )
    // Its own signal is Node's, which the environment's AbortSignal.any() refuses.
    return handOut(request, PURE, { signal: signal ?? new AbortController().signal })
  })
}

function bridgeResponse(): typeof Response {
  return interceptNew(nodeClasses().Response, ([value, init], make) =>
    handOut(
      withAnyBody(value, (body) => make(body, init)),
      PURE,
    ),
  )
}

async function send(request: Request): Promise<Response> {
  const controller = new nodeGlobal.AbortController()
  onAbort(request.signal, (reason) => controller.abort(reason))
  const { referrer, referrerPolicy } = request
  const response = await nodeGlobal
    .fetch(request, { signal: controller.signal, referrer, referrerPolicy })
    .catch(rethrowInTestRealm)
  return handOut(response, PURE)
}

export function bridgeToNode(environment: Classes): Classes {
  const Request = bridgeRequest()
  const fetch: Classes['fetch'] = async (input, init) => send(new Request(input, init))
  markFetch(fetch, environment)
  return {
    ...PURE,
    fetch,
    Request,
    Response: bridgeResponse(),
    Headers: nodeGlobal.Headers,
  }
}
