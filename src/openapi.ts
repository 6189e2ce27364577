import { CALLER } from './instance'
import type { FetchMock } from './types'
import type { TypedRoutes } from './types/openapi'

const METHODS = ['route', 'routeOnce', 'defaultRoute'] as const
const OPERATION = /^([a-z]+) (\/.*)$/i
const BASE_URL = /^(?:$|\/|\*|[a-z]+:\/\/)[^?#\s]*$/i

/** Gives route methods that the compiler holds to the `paths` type of an OpenAPI document. */
export function typedRoutes<Paths>(
  mock: Pick<FetchMock, (typeof METHODS)[number]>,
  options?: {
    /** What comes before each path of the document. Default: any origin, and nothing else. */
    baseUrl?: string | { href: string }
  },
): TypedRoutes<Paths> {
  if (typeof mock?.route !== 'function') {
    throw new TypeError('typedRoutes: The first argument must be fetchMock.')
  }
  const baseUrl = String(options?.baseUrl ?? '').replace(/\/$/, '')
  if (typeof (options ?? {}) !== 'object' || !BASE_URL.test(baseUrl)) {
    throw new TypeError(
      "typedRoutes: The options must be such as { baseUrl: 'https://api.test/v1' } or { baseUrl: '/v1' }, with no query.",
    )
  }

  const routes: Record<string, unknown> = {}
  for (const name of METHODS) {
    routes[name] = function addRoute(operation: string, ...rest: unknown[]): unknown {
      const [, method, path] = OPERATION.exec(operation) ?? []
      if (!path) {
        throw new TypeError(
          `${name}: The operation must be a method and a path, such as 'GET /users/{id}'. Received: ${JSON.stringify(operation)}`,
        )
      }
      Reflect.apply(mock[name], { [CALLER]: addRoute }, [`${method} ${baseUrl}${path}`, ...rest])
      return routes
    }
  }
  return routes as unknown as TypedRoutes<Paths> // the document exists only for the compiler
}
