import { useEffect, useState } from 'react'

/** Yields the token of each server-sent event. */
async function* ask(question: string, signal: AbortSignal): AsyncGenerator<string> {
  const response = await fetch('/api/chat', { method: 'POST', body: question, signal })
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
  let rest = ''
  for (let step = await reader.read(); !step.done; step = await reader.read()) {
    const events = (rest + step.value).split('\n\n')
    rest = events.pop()!
    for (const event of events) yield JSON.parse(event.replace('data: ', '')).token
  }
}

export function Chat({ question }: { question: string }) {
  const [answer, setAnswer] = useState('')
  const [hasFailed, setHasFailed] = useState(false)

  useEffect(() => {
    const controller = new AbortController()
    const read = async () => {
      for await (const token of ask(question, controller.signal)) setAnswer((text) => text + token)
    }
    read().catch(() => setHasFailed(!controller.signal.aborted))
    return () => controller.abort()
  }, [question])

  return (
    <>
      <p role="status">{answer}</p>
      {hasFailed && <p role="alert">The connection was lost</p>}
    </>
  )
}
