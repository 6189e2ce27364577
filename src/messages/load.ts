import { loadPrivately } from '../platform/modules'
import type * as Messages from './messages'

export function loadMessages(): typeof Messages {
  return loadPrivately('./messages.js') as typeof Messages
}
