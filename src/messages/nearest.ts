import type { Miss } from '../routing/check'
import { isAboutJson } from './misses'

/** Sorts by how little would have to change for a match. Ties keep their order. */
export function nearestFirst<T extends { misses: readonly Miss[] }>(candidates: T[]): T[] {
  return candidates
    .map((candidate) => ({ candidate, distance: distance(candidate.misses) }))
    .sort((a, b) => a.distance - b.distance)
    .map(({ candidate }) => candidate)
}

export function distance(misses: readonly Miss[]): number {
  // However many places in it differ, a body is one field.
  const inJson = misses.filter(isAboutJson).length
  const others = misses.filter((miss) => !isAboutJson(miss))
  return others.reduce((sum, miss) => sum + weight(miss), inJson && 1.5 - 0.5 / inJson)
}

/** Another path is most likely another request altogether, unless it is a typo away. */
function weight({ field, expected, received }: Miss): number {
  if (field === 'path') return 1.5 + 6 * pathDifference(String(expected), String(received))
  if (field === 'operation') {
    return 2 + 4 * (received ? pathDifference(String(expected), String(received)) : 1)
  }
  return field === 'url' ? 5 : field === 'method' ? 1.5 : 1
}

/** From 0 to 1, counting a pattern's parameters as filled in. */
function pathDifference(pattern: string, path: string): number {
  const segments = path.split('/')
  const filled = pattern
    .split('/')
    .map((part, i) => (/^[:*{]/.test(part) ? (segments[i] ?? part) : part))
  const [a, b] = [filled.join('/').slice(-100), path.slice(-100)]
  return editDistance(a, b) / Math.max(a.length, b.length, 1)
}

export function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index)
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1]
    for (let j = 0; j < b.length; j++) {
      next.push(Math.min(row[j]! + +(a[i] !== b[j]), row[j + 1]! + 1, next[j]! + 1))
    }
    row = next
  }
  return row[b.length]!
}
