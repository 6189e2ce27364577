import { addToCart, greeting } from './shop'

test('greets the user of the shared defaults', async () => {
  expect(await greeting()).toBe('Hello, Ada')
})

test('asks a stranger to sign in', async () => {
  fetchMock.route('GET /api/me', '', { status: 401 })

  expect(await greeting()).toBe('Please sign in')
})

test('adds to the cart, and tracks that', async () => {
  fetchMock.route(
    { operation: 'AddToCart', variables: { item: 'tea' } },
    { data: { add: { count: 1 } } },
  )

  expect(await addToCart('tea')).toBe(1)
  expect(fetchMock.sent()).toMatchInlineSnapshot(`
   [
     {
       "headers": {
         "content-type": "application/json",
       },
       "json": {
         "query": "mutation AddToCart($item: ID!) { add(item: $item) { count } }",
         "variables": {
           "item": "tea",
         },
       },
       "method": "POST",
       "url": "http://localhost/graphql",
     },
     {
       "form": {
         "event": "added",
       },
       "headers": {
         "content-type": "application/x-www-form-urlencoded;charset=UTF-8",
       },
       "method": "POST",
       "url": "https://eu.analytics.test/collect",
     },
   ]
  `)
})
