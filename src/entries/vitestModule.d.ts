// As much of Vitest as vitest.mts uses. test:compat compiles against the real one.
declare module 'vitest' {
  export const vi: { fn(): unknown }
}
