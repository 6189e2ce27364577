export async function checkOut(shop: string, apiKey: string, item: string): Promise<string> {
  const response = await fetch(`${shop}/orders`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-api-key': apiKey },
    body: JSON.stringify({ item, timestamp: Date.now() }),
  })
  const { id, total } = await response.json()
  return `Order ${id} comes to ${total}`
}
