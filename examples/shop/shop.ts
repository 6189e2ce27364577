async function graphql<Data>(query: string, variables: object): Promise<Data> {
  const response = await fetch('/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables }),
  })
  return (await response.json()).data
}

function track(event: string): Promise<unknown> {
  return fetch('https://eu.analytics.test/collect', {
    method: 'POST',
    body: new URLSearchParams({ event }),
  })
}

export async function greeting(): Promise<string> {
  const response = await fetch('/api/me')
  return response.ok ? `Hello, ${(await response.json()).name}` : 'Please sign in'
}

export async function addToCart(item: string): Promise<number> {
  const mutation = 'mutation AddToCart($item: ID!) { add(item: $item) { count } }'
  const { add } = await graphql<{ add: { count: number } }>(mutation, { item })
  await track('added')
  return add.count
}
