// The entry of the failure text, which is built as a file of its own and loaded on first use.
export { callsMessage, unusedMessage } from './assertions'
export { failureReport } from './report'
export { emptyBodyHint, replayMessage, strictMessage } from './unanswered'
