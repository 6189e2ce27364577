// Adds our members to a Request or Response before a test receives it.
import { READERS } from '../body/decode'
import { isWebStream, sourceOf, toWebStream } from '../body/streams'
import { Buffer } from '../platform/host'
import { defineHidden } from '../platform/objects'
import { cloneBody, familyOf, isBodyUsed, readBody, exposeBody } from './body'
import type { Classes, ClassName, Extras, Family, Message, Payload } from './family'
import {
  actualHeaders,
  addMember,
  callOriginal,
  classPrototypeOf,
  createMember,
  extrasOf,
  knownClasses,
  registerClass,
  setExtras,
  userOverride,
  type KnownClass,
  type Member,
} from './members'

const MEMBERS = new Map<string, Member>()

for (const member of [
  ...READERS.map((name) =>
    createMember(name, 'method', (message, extras) => readBody(message, name, extras)),
  ),
  createMember('clone', 'method', clone),
  createMember('body', 'getter', exposeBody),
  createMember('bodyUsed', 'getter', isBodyUsed),
]) {
  MEMBERS.set(member.name, member)
}

/** Any name that is not in the table above is a getter for one of the extra fields. */
function memberNamed(name: string): Member {
  let member = MEMBERS.get(name)
  if (member) return member
  member = createMember(name, 'getter', (message, { fields }) =>
    name in fields ? fields[name] : callOriginal(message, name),
  )
  MEMBERS.set(name, member)
  return member
}

const BODY_NAMES = [...MEMBERS.keys()]
const PROTOTYPE_NAMES = [...BODY_NAMES, 'url']
const ALL_NAMES = [
  ...PROTOTYPE_NAMES,
  'headers',
  'status',
  'statusText',
  'ok',
  'redirected',
  'type',
  'signal',
  'keepalive',
  'mode',
]

/**
 * Saves the class's original members.
 * Call this early, so that a test's stub is not mistaken for one.
 */
export function prepareClass(prototype: object): KnownClass {
  const known = knownClasses.get(prototype)
  if (known) return known
  const family = familyOf(prototype)
  const belongsToTestFile = prototype instanceof Object
  const forPrototype =
    family.canPatchPrototype && belongsToTestFile ? PROTOTYPE_NAMES.map(memberNamed) : []
  return registerClass(prototype, family, ALL_NAMES, forPrototype)
}

/**
 * Adds our members and the given extras to a message.
 * An object of an unknown class gets only the fields.
 */
export function prepare<M extends Message>(message: M, changes: Partial<Extras>): M {
  const prototype = classPrototypeOf(message)
  if (!prototype) {
    for (const name in changes.fields) defineHidden(message, name, changes.fields[name])
    return message
  }
  const known = prepareClass(prototype)
  const earlier = extrasOf(message)
  const extras: Extras = {
    family: known.family,
    ...earlier,
    ...changes,
    isMixed: !!(earlier?.isMixed || changes.isMixed),
    fields: { ...earlier?.fields, ...changes.fields },
  }
  const { family, isMixed, fields, heldStream } = extras
  setExtras(message, extras)

  for (const name of family.memberNames(isMixed, message)) {
    addMember(message, memberNamed(name), known)
  }
  if (heldStream) {
    // whatwg-fetch keeps this on the instance.
    Reflect.deleteProperty(message, 'bodyUsed')
    for (const name of BODY_NAMES) {
      if (name !== 'buffer') addMember(message, memberNamed(name), known)
    }
  }
  for (const name in changes.fields) {
    const isGetter = known.originals.has(name) && !BODY_NAMES.includes(name)
    if (isGetter && !Object.hasOwn(message, name)) addMember(message, memberNamed(name), known)
    else if (!isGetter || userOverride(message, name)) defineHidden(message, name, fields[name])
  }
  if (isMixed) prepareHeaders(actualHeaders(message), family)
  const wrapper = wrappersInUse.get(message.constructor)
  if (wrapper) defineHidden(message, 'constructor', wrapper)
  return message
}

export function prepareHeaders(headers: Headers, { headersMethods }: Family): Headers {
  for (const name in headersMethods) {
    if (!(name in headers)) defineHidden(headers, name, headersMethods[name])
  }
  return headers
}

function clone(message: Message, extras: Extras): Message {
  const { copy, heldStream } = cloneBody(message, extras)
  return prepare(copy, { ...extras, heldStream, view: undefined, exposedBuffer: undefined })
}

/** Builds a message around a body, whether or not its class can hold that body. */
export function createMessage<M extends Message>(
  { family, isMixed }: Classes,
  payload: Payload,
  construct: (body: BodyInit | null) => M,
  extras: Partial<Extras>,
): M {
  const content = typeof payload === 'string' || Buffer.isBuffer(payload) ? payload : undefined
  // The casts are for a Node stream and a Buffer, which the standard's types do not know.
  if (family.canHold(payload)) {
    return prepare(construct(payload as BodyInit | null), { ...extras, isMixed, content })
  }
  const heldStream = isWebStream(payload)
    ? payload
    : toWebStream(sourceOf(Buffer.from(content ?? '')))
  return prepare(construct((content ?? null) as BodyInit | null), {
    ...extras,
    isMixed,
    content,
    heldStream,
  })
}

/** Maps each class to the wrapper that replaces it as the global. */
const wrappersInUse = new WeakMap<object, object>()

/** Makes `instance.constructor` the wrapper that users see. Returns a function that undoes that. */
export function showAsConstructor(
  Class: Classes[ClassName],
  wrapper: object,
  family: Family,
): () => void {
  const { prototype } = Class
  if (family.canPatchPrototype && prototype instanceof Object) {
    defineHidden(prototype, 'constructor', wrapper)
    return () => defineHidden(prototype, 'constructor', Class)
  }
  wrappersInUse.set(Class, wrapper)
  return () => wrappersInUse.delete(Class)
}
