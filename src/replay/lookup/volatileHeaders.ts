import { list, matchesName, type NameRule } from '../../text/names'

const VOLATILE_HEADERS: NameRule = {
  whole: list(`host cookie origin referer baggage contentlength contentmd5 age expires lastmodified
    via nel reportto servertiming retryafter xtimer xservedby xcache xcachehits xcachestatus cfray
    cfcachestatus xamzid2 xamzcfid xamzcfpop`),
  words: list(`requestid correlationid invocationid sessionid trace traceid traceparent tracestate
    traceresponse span spanid parentspanid seq seqno sequence nonce idempotency idempotent timestamp
    useragent telemetry sdk stainless runtime checksum sha1 sha256 sha512 ratelimit`),
  lastWords: list(
    'date time datetime since timems tookms elapsedms durationms processingms latencyms',
  ),
}

/**
 * Whether a header of a request or response differs from run to run, or from machine to machine,
 * for the same call. Such a header neither chooses an entry nor counts as a change to one.
 */
export function isVolatileHeader(name: string): boolean {
  return matchesName(VOLATILE_HEADERS, name)
}
