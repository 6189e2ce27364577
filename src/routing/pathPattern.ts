// The path of a pattern: '/users/:id?', '/users/{id}', '/Users(:id)', '/files/*' and '*/users'.
import { plainSegment } from './address'
import type { Part } from './template'

// A colon starts a parameter only after a separator, so `/v1/files:copy` is plain text.
const VARIABLE = /(\*|(?<![^.(,='-]):[a-z_]\w*|\{[a-z_][\w.-]*\})/i
const SLASH: Part = { kind: 'text', text: '/' }

export interface PathPattern {
  parts: Part[]
  /** The leading segments whose places are certain. One with a variable is `undefined`. */
  fixed: (string | undefined)[]
}

export function parsePath(path: string): PathPattern {
  const segments = path.replace(/^\/|\/$/g, '').split('/')
  // `*/users` is `/users` too.
  const isOptional = (segment: string, index: number): boolean =>
    segment.endsWith('?') || (index === 0 && path.startsWith('*/') && segments.length > 1)
  const parts = segments.flatMap((segment, index): Part[] => {
    const own = [SLASH, ...parseSegment(segment.replace(/\?$/, ''))]
    return isOptional(segment, index) ? [{ kind: 'optional', count: own.length }, ...own] : own
  })
  const uncertain = segments.findIndex((segment) => /[*?]/.test(segment))
  const known = uncertain < 0 ? segments : segments.slice(0, uncertain)
  return {
    parts: [...parts, { kind: 'optional', count: 1 }, SLASH],
    fixed: known.map((segment) => (VARIABLE.test(segment) ? undefined : plainSegment(segment))),
  }
}

function parseSegment(segment: string): Part[] {
  return segment.split(VARIABLE).flatMap((piece, index): Part | [] => {
    // `split` puts what it captured at the odd places.
    if (index % 2 === 0) return piece ? { kind: 'text', text: plainSegment(piece) } : []
    if (piece === '*') return { kind: 'wildcard', name: piece }
    return { kind: 'param', name: piece.replace(/[:{}]/g, '') }
  })
}
