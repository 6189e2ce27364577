// Bob is meant to fail, because the shared queue makes his call in Ada's context.
fetchMock.enableMocks({ concurrent: true })

const jobs = []
let start
const isFull = new Promise((resolve) => (start = resolve))
function enqueue(job) {
  if (jobs.length) start()
  else isFull.then(() => jobs.forEach((run) => run()))
  return new Promise((resolve) => jobs.push(() => resolve(job())))
}

test.concurrent.each(['Ada', 'Bob'])('%s', async (name) => {
  fetchMock.route(`GET /${name}`, name)
  const response = await enqueue(() => fetch(`/${name}`))
  expect(await response.text()).toBe(name)
})
