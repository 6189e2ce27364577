import { core, createNodeRequire, nodeRequire } from './node'

const evaluated = new Map<string, { exports: unknown }>()

/**
 * Runs a CommonJS module in the test's realm but outside Jest's registry, so that `automock`,
 * `moduleNameMapper` and Jest's ban on loading between tests cannot get in the way.
 */
export function loadPrivately(id: string, resolver: NodeJS.Require = nodeRequire): unknown {
  const file = resolver.resolve(id)
  let module = evaluated.get(file)
  if (!module) {
    const local = createNodeRequire(file)
    const source = `${core('fs').readFileSync(file, 'utf8')}\n//# sourceURL=${encodeURI(file)}`
    evaluated.set(file, (module = { exports: {} }))
    const scope = {
      module,
      exports: module.exports,
      require: (name: string): unknown =>
        name.startsWith('.') ? loadPrivately(name, local) : local(name),
      __filename: file,
    }
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the one way to compile in this realm
    Reflect.apply(new Function(...Object.keys(scope), source), undefined, Object.values(scope))
  }
  return module.exports
}
