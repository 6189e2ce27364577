import { CALLER } from '../platform/symbols'
import type { FetchMock } from './types'
import type { TypedRoutes } from '../types/openapi'

export type { TypedRoutes }

const METHODS = ['route', 'routeOnce', 'defaultRoute'] as const
/** Matches `GET /users/{id}`, and captures the method and the path. */
const OPERATION = /^([a-z]+) (\/.*)$/i
// Matches `/v1`, `*/v1`, `https://api.test/v1` or an empty string.
const BASE_URL = /^(?:$|\/|\*|[a-z]+:\/\/)[^?#\s]*$/i

/**
 * Returns route methods that the compiler checks against the `paths` type of an OpenAPI document.
 */
export function typedRoutes<Paths>(
  mock: Pick<FetchMock, (typeof METHODS)[number]>,
  options?: {
    /** The prefix of each path in the document. Default: any origin, with no path prefix. */
    baseUrl?: string | { href: string }
  },
): TypedRoutes<Paths> {
  if (typeof mock?.route !== 'function') {
    throw new TypeError('typedRoutes: The first argument must be fetchMock.')
  }
  const given = options?.baseUrl ?? ''
  const baseUrl = String(typeof given === 'object' ? given.href : given).replace(/\/$/, '')
  if (typeof (options ?? {}) !== 'object' || !BASE_URL.test(baseUrl)) {
    throw new TypeError(
      "typedRoutes: The options must be an object such as { baseUrl: 'https://api.test/v1' } or { baseUrl: '/v1' }, with no query.",
    )
  }

  const routes: Record<string, unknown> = {}
  for (const name of METHODS) {
    routes[name] = function addRoute(
      matcher: string | { url: string },
      ...rest: unknown[]
    ): unknown {
      const fields = typeof matcher === 'object' ? matcher : undefined
      const operation = fields ? fields.url : (matcher as string)
      const [, method, path] = OPERATION.exec(operation) ?? []
      if (!path) {
        throw new TypeError(
          `${name}: The operation must be a method and a path, such as 'GET /users/{id}'. Received: ${JSON.stringify(operation)}`,
        )
      }
      const url = `${method} ${baseUrl}${path}`
      Reflect.apply(mock[name], { [CALLER]: addRoute }, [
        fields ? { ...fields, url } : url,
        ...rest,
      ])
      return routes
    }
  }
  return routes as unknown as TypedRoutes<Paths> // the document exists only for the compiler
}
