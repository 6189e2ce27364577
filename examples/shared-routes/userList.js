export function createUserList() {
  const element = document.createElement('p')
  element.textContent = 'Loading'
  fetch('/api/users')
    .then((response) => response.json())
    .then((users) => users.map(({ name }) => name).join(', '))
    .catch(() => 'Offline')
    .then((text) => (element.textContent = text))
  return element
}
