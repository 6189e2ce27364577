// Guesses what an unknown key in a reply's init was meant to be.
import { INIT_KEYS } from '../call/reply'
import { editDistance } from './misses'

const ADVICE: Record<string, string> = {
  body: ' The reply goes before the init.',
  code: ' Did you mean status?',
  contenttype: " Did you mean headers: { 'content-type': … }?",
  'content-type': " Did you mean headers: { 'content-type': … }?",
  method: ' It goes in the matcher.',
  ok: ' It follows from status.',
  once: ' Use routeOnce().',
  query: ' It goes in the matcher.',
  repeat: ' Did you mean times?',
  reqheaders: " A request's headers go in the matcher, as headers.",
  override: ' Only a route takes it.',
  statusmessage: ' Did you mean statusText?',
  times: ' Only a route takes it.',
}

/** Returns a sentence that starts with a space, or an empty string. */
export function adviceFor(key: string): string {
  const lower = key.toLowerCase().slice(0, 50)
  if (Object.hasOwn(ADVICE, lower)) return ADVICE[lower] ?? ''
  const known =
    INIT_KEYS.find((name) => editDistance(name.toLowerCase(), lower) <= name.length / 3) ??
    INIT_KEYS.find((name) => lower.includes(name))
  if (known) return ` Did you mean ${known}?`
  return lower.includes('-') ? ' A header goes under headers.' : ''
}
