import createClient from 'openapi-fetch'
// To generate it again: npx openapi-typescript api.yaml -o api.ts
import type { paths } from './api'

export const BASE_URL = 'https://api.test/v1'

const client = createClient<paths>({ baseUrl: BASE_URL })

export async function nameOf(id: number): Promise<string> {
  const { data, error } = await client.GET('/users/{id}', { params: { path: { id } } })
  return data ? data.name : `Nobody (${error.reason})`
}

export async function addUser(name: string): Promise<number> {
  const { data, error } = await client.POST('/users', { body: { name } })
  if (error) throw new Error(error.reason)
  return data.id
}

export async function removeUser(id: number): Promise<boolean> {
  const { response } = await client.DELETE('/users/{id}', { params: { path: { id } } })
  return response.ok
}
