// The shop that checkout.har was recorded from. The test does not need it.
import { createServer } from 'node:http'

createServer((request, response) => {
  if (request.method === 'POST') response.writeHead(303, { location: '/orders/7' }).end()
  else
    response.writeHead(200, { 'content-type': 'application/json' }).end('{"id":7,"total":"4.50"}')
}).listen(8125, '127.0.0.1')
