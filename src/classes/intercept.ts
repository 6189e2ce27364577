type Constructor = new (...args: never[]) => object

/**
 * The same class to `instanceof` and `extends`, but whose instances come from `build`. That gets
 * the arguments, and a way to call the class itself.
 */
export function interceptNew<Class extends Constructor>(
  Class: Class,
  build: (args: unknown[], make: (...args: unknown[]) => InstanceType<Class>) => object,
): Class {
  const wrapper: Class = new Proxy(Class, {
    construct(target, args, newTarget) {
      // With a Proxy as its target, V8 gives every instance a shape of its own, which is slow.
      const made = newTarget === wrapper ? target : newTarget
      return build(
        args,
        (...given) => Reflect.construct(target, given, made) as InstanceType<Class>,
      )
    },
  })
  return wrapper
}
