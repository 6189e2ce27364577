// An application's suite may stub a built-in method, to watch its own code or to play an old browser.
import createFetchMock from 'jest-fetch-mock/factory'
import createPrevious from 'jest-fetch-mock-4/factory'

const OWNERS = {
  Array,
  Date,
  JSON,
  Map,
  Math,
  Number,
  Object,
  Promise,
  Reflect,
  RegExp,
  Set,
  String,
  Symbol,
  WeakMap,
  WeakSet,
  Function,
}
const { defineProperty, getOwnPropertyDescriptor, getOwnPropertyNames } = Object

const METHODS = Object.entries(OWNERS).flatMap(([name, owner]) =>
  [
    [name, owner],
    [`${name}.prototype`, owner['prototype'] ?? {}],
  ].flatMap(([path, holder]) =>
    getOwnPropertyNames(holder)
      .filter((key) => key !== 'constructor' && key !== 'prototype')
      .filter((key) => typeof getOwnPropertyDescriptor(holder, key).value === 'function')
      .map((key) => ({ name: `${path}.${key}`, holder, key })),
  ),
)

const INIT = { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' }
const CALLS = {
  'a GET': (mock) => mock.once('{"a":1}')('http://api.test/a'),
  'a POST': (mock) =>
    mock.mockResponse('{"a":1}', { status: 201, headers: { a: 'b' } })('/a?b=c', INIT),
}

/** Lists the methods whose stub gets called. */
async function stubsReached(mock, call) {
  const reached = []
  await (await call(mock)).json()
  for (const { name, holder, key } of METHODS) {
    const original = holder[key]
    let isReached = false
    const apply = Reflect.apply
    const spy = function (...args) {
      isReached = true
      return apply(original, this, args)
    }
    defineProperty(holder, key, { value: spy })
    try {
      await (await call(mock.resetMocks() ?? mock)).json()
    } finally {
      defineProperty(holder, key, { value: original })
    }
    if (isReached) reached.push(name)
  }
  return reached
}

// Jest's own code in the sandbox needs these too, so no suite can replace them for long.
const OF_THE_LANGUAGE = /^(Array|Function|Object|Promise|RegExp|String)\.prototype\./

test.each(Object.keys(CALLS))('%s reaches no stub that it does not on 4.2.0', async (name) => {
  const theirs = await stubsReached(createPrevious(jest), CALLS[name])
  const ours = await stubsReached(createFetchMock(jest), CALLS[name])
  expect(theirs).toContain('Promise.resolve')
  expect(ours.filter((each) => !theirs.includes(each) && !OF_THE_LANGUAGE.test(each))).toEqual([])
})

test("a call works while the application's Map is stubbed", async () => {
  const mock = createFetchMock(jest).route('GET /a/:id', 'routed')
  const { has, get } = Map.prototype
  Object.assign(Map.prototype, { has: () => true, get: () => 'from the store' })
  const text = await mock('/a/1')
    .then((response) => response.text())
    .finally(() => Object.assign(Map.prototype, { has, get }))
  expect(text).toBe('routed')
})
