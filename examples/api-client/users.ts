export interface User {
  id: number
  name: string
}

const API = 'https://api.test'
const ATTEMPTS = 3

async function request<T>(path: string, init?: RequestInit): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    const response = await fetch(API + path, init)
    if (response.ok) return response.json()
    if (response.status < 500 || attempt === ATTEMPTS) {
      throw new Error(`${response.status} ${response.statusText}`)
    }
  }
}

export const getUser = (id: number) => request<User>(`/users/${id}`)

export const createUser = (name: string) =>
  request<User>('/users', {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-team': 'blue' },
    body: JSON.stringify({ name }),
  })
