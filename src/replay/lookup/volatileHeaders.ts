import { list, matchesName, type NameRule } from '../../text/names'

// A request's list and a reply's differ. A checksum in a request follows from its body, but in a
// reply it may be the answer.
const IN_REQUEST: NameRule = {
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

// Matches "date", "x-cache-hits", "cf-ray", "x-request-id" and "x-processing-ms".
const IN_REPLY =
  /^(date|age|expires|last-modified|via|nel|report-to|server-timing|retry-after|x-timer|x-runtime|x-cache.*|x-served-by|cf-.*|x-amz-(id-2|cf-.*))$|(request|correlation)-?id|trace|rate-?limit|-time$|-ms$/i

/**
 * Whether a header differs from run to run, or from machine to machine, for the same call. Such a
 * header neither chooses an entry nor counts as a change to one.
 */
export function isVolatileInRequest(name: string): boolean {
  return matchesName(IN_REQUEST, name)
}

/** Whether a change to this header alone leaves a saved reply as it is. */
export function isVolatileInReply(name: string): boolean {
  return IN_REPLY.test(name)
}
