// Wraps the classes to add what their constructors lack: relative URLs, bodies from any realm, and
// the settings that node-fetch drops.
import { encodeKnownKind } from '../body/encode'
import { isWebStream } from '../body/streams'
import { testClass } from '../platform/globals'
import { Buffer } from '../platform/host'
import { isObject, isRequest, pick, type Fields } from '../platform/objects'
import { isAbsolute, resolveUrl } from '../platform/url'
import { toTestRealm } from '../text/errors'
import { toPayload } from './body'
import type { Classes, ClassName, Extras, Message } from './family'
import { actualHeaders, extrasOf } from './members'
import { createMessage, prepare, prepareHeaders } from './prepare'
import { copyInit } from './requestInit'

type Construct<Instance> = (...args: unknown[]) => Instance

const wrappers = new WeakMap<Classes, Partial<Pick<Classes, ClassName>>>()

/** Returns the class that users see. The result is the same on every call. */
export function publicClass<Name extends ClassName>(classes: Classes, name: Name): Classes[Name] {
  const made = wrappers.get(classes) ?? {}
  wrappers.set(classes, made)
  made[name] ??= classes.family.needsWrapper(name, classes) ? wrap(classes, name) : classes[name]
  return made[name] as Classes[Name]
}

/** `instanceof` and `extends` treat the wrapper as the original class. */
function wrap<Name extends ClassName>(classes: Classes, name: Name): Classes[Name] {
  // `AbortController` is read now, because a test may stub it later.
  const Controller = classes.isBridged ? testClass('AbortController') : undefined
  const wrapper: Classes[Name] = new Proxy(classes[name], {
    construct(Class, args, newTarget) {
      // With a Proxy as `new.target`, V8 gives every instance its own hidden class, which is slow.
      const target = newTarget === wrapper ? Class : newTarget
      const construct = <Instance>(...given: unknown[]): Instance =>
        Reflect.construct(Class, given, target) as Instance
      try {
        if (name === 'Headers') {
          return prepareHeaders(construct(...(args as unknown[])), classes.family)
        }
        if (name === 'Request') return buildRequest(classes, args, construct, Controller)
        return withAnyBody(classes, args[0], (body) => construct(body, args[1]), {})
      } catch (error) {
        throw toTestRealm(error)
      }
    },
  })
  return wrapper
}

/** `Controller` is passed when the class does not accept the environment's signals. */
function buildRequest(
  classes: Classes,
  args: unknown[],
  construct: Construct<Request>,
  Controller?: typeof AbortController,
): Message {
  if (!args.length) return construct()
  const [input] = args
  const source = isRequest(input) ? input : undefined
  const isRelative =
    !source && !isAbsolute(String(input)) && classes.family.refusesRelativeUrls(classes)
  const url = isRelative ? resolveUrl(String(input))?.href : undefined
  let init = args[1] as Fields | undefined
  const fields = droppedSettings(classes, source, init)
  if (Controller) {
    const { signal = source?.signal, ...rest } = copyInit(init ?? {})
    init = rest
    // The class creates a Node signal, which the environment's AbortSignal.any() rejects.
    fields.signal = signal ?? new Controller().signal
  }
  const inherits = source && (init?.body ?? null) === null
  const { body = init?.body, ...inherited } =
    (inherits && classes.family.inheritFrom?.(source)) || {}
  const extras = { ...inherited, fields, wasRelative: !!url || wasRelative(source) }
  return withAnyBody(classes, body, (held) => construct(url ?? input, withBody(init, held)), extras)
}

/** Returns the user's own init if it already has that body. */
function withBody(init: Fields | undefined, body: unknown): Fields | undefined {
  if ((body ?? null) === (init?.body ?? null)) return init
  return { ...copyInit(init ?? {}), body, duplex: 'half' }
}

/** Whether the input is a Request that was created with a relative URL. */
export function wasRelative(input: unknown): boolean {
  return isObject(input) && !!extrasOf(input)?.wasRelative
}

/**
 * Returns the settings that node-fetch's Request drops, such as `credentials`. It adds no defaults,
 * because clients probe for those to detect features.
 */
export function droppedSettings({ family, isMixed }: Classes, ...sources: unknown[]): Fields {
  const settings: Fields = {}
  if (!family.droppedSettings || !isMixed) return settings
  for (const source of sources) {
    if (isObject(source)) Object.assign(settings, pick(source, family.droppedSettings))
  }
  return settings
}

/** Builds a message with a body of any realm, and with the content type that the body implies. */
function withAnyBody(
  classes: Classes,
  value: unknown,
  construct: Construct<Message>,
  extras: Partial<Extras>,
): Message {
  const { family, isMixed } = classes
  const body = family.takesBody(value, classes) ? undefined : encodeKnownKind(value)
  if (!body) {
    const content = family.contentOfBody?.(value)
    return prepare(construct(value), { content, ...extras, isMixed })
  }
  const payload = isWebStream(value) ? (value as ReadableStream) : toPayload(body, family)
  const message = createMessage(classes, payload, (held) => construct(withoutType(held)), extras)
  const headers = actualHeaders(message)
  if (body.type && !headers.has('content-type')) headers.set('content-type', body.type)
  return message
}

/** Turns text into bytes, because the class would otherwise add its own content type. */
function withoutType(body: BodyInit | null): unknown {
  return body === null || typeof body === 'string' ? Buffer.from(body ?? '') : body
}
