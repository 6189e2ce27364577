import { TEXT } from '../body/encode'
import { wrapReaders } from '../classes/members'
import { serve, type Responder } from '../http/serve'
import { reword } from '../platform/errors'
import { andThen } from '../platform/promises'

/** What a call gets when nothing answers it. `json()` fails on it, and says why. */
export const emptyReply: Responder = {
  kind: 'empty',
  respond(serving) {
    const explain = (error: unknown): never => {
      const hint = `nothing was set up for ${String(serving.call)}, so jest-fetch-mock gave an empty body`
      reword(error as Error, `${(error as Error).message} (${hint})`)
      throw error
    }
    return andThen(serve({ init: {}, body: { content: '', type: TEXT } }, serving), (response) =>
      wrapReaders(response, ['json'], (read, { bodyUsed }) =>
        bodyUsed ? read() : Promise.resolve(read()).catch(explain),
      ),
    )
  },
}
