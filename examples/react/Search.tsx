import { useEffect, useState } from 'react'

export function Search({ query }: { query: string }) {
  const [result, setResult] = useState<{ query: string; text: string }>()

  useEffect(() => {
    let isCurrent = true
    fetch(`/api/search?q=${encodeURIComponent(query)}`)
      .then((response) => response.json())
      .then(
        (names: string[]) => names.join(', '),
        () => 'Search failed',
      )
      .then((text) => isCurrent && setResult({ query, text }))
    return () => {
      isCurrent = false
    }
  }, [query])

  return <p role="status">{result?.query === query ? result.text : 'Loading…'}</p>
}
