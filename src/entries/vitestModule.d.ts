// The part of Vitest that vitest.mts uses. test:compat compiles against the real types.
declare module 'vitest' {
  export const vi: { fn(): unknown }
}
