// To record it again, start server.mjs and run: FETCH_MOCK_RECORD=all npm run examples
import { checkOut } from './checkout'

test('checks out', async () => {
  fetchMock.replay(`${__dirname}/checkout.har`, { ignore: ['timestamp'] })

  expect(await checkOut('http://127.0.0.1:8125', 'a key', 'tea')).toBe('Order 7 comes to 4.50')
})
