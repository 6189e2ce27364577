/** Yields the words of an answer as the server sends them. */
export async function* ask(question: string): AsyncGenerator<string> {
  const response = await fetch('https://chat.test/ask', { method: 'POST', body: question })
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader()
  let unfinished = ''
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    const events = (unfinished + read.value).split('\n\n')
    unfinished = events.pop()!
    for (const event of events) yield JSON.parse(event.replace(/^data: /, '')).word
  }
}
