// The calls that suites make.
const PATH = '/v2/users/1042?q=caf%C3%A9%20au%20lait&page=2'
const URL = `https://api.example.test:8443${PATH}`

const user = { id: 1, name: 'Ada Lovelace', tags: ['admin', 'editor'], bio: '' }
const BODY = JSON.stringify({ ...user, bio: 'b'.repeat(500 - JSON.stringify(user).length) })

const post = () => ({
  method: 'POST',
  headers: {
    'Content-Type': 'application/json',
    Accept: 'application/json',
    Authorization: 'Bearer abc',
  },
  body: '{"name":"Ada Lovelace","tags":["admin","editor"]}',
})

/** Each has the arguments for fetch, and the reply if that is not BODY. */
const CALLS = {
  'a relative URL with a query': { args: () => [PATH] },
  'a POST with JSON and three headers': { args: () => [URL, post()] },
  'with a signal': { args: () => [URL, { signal: new AbortController().signal }] },
  'the POST inside a Request': { args: () => [new Request(URL, post())] },
  'the POST, read by a reply function': {
    args: () => [URL, post()],
    reply: async (request) => (await request.json()).name && BODY,
  },
}

async function fetchJson(...args) {
  if ((await (await fetch(...args)).json()).id !== 1) throw new Error('The mock did not answer.')
}

module.exports = { BODY, CALLS, fetchJson, URL }
