import { useEffect, useState } from 'react'

export function Greeting() {
  const [name, setName] = useState()
  useEffect(() => {
    const controller = new AbortController()
    fetch('/me', { signal: controller.signal })
      .then((response) => response.json())
      .then(
        (user) => setName(user.name),
        () => {},
      )
    return () => controller.abort()
  }, [])
  return <p>{name ? `Hello, ${name}` : 'Loading'}</p>
}
