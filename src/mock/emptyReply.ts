import { TEXT } from '../body/encode'
import { wrapReaders } from '../classes/members'
import { serve, type Responder } from '../http/serve'
import { addHint } from '../platform/errors'
import { andThen } from '../platform/promises'

/** What a call gets when nothing answers it. `json()` fails on it, and says why. */
export const emptyReply: Responder = {
  kind: 'empty',
  respond(serving) {
    const explain = (error: unknown): never => {
      addHint(
        error as Error,
        () =>
          `Nothing was set up for ${String(serving.call)}, so jest-fetch-mock gave an empty body.`,
      )
      throw error
    }
    return andThen(serve({ init: {}, body: { content: '', type: TEXT } }, serving), (response) =>
      wrapReaders(response, ['json'], (read, { bodyUsed }) =>
        bodyUsed ? read() : Promise.resolve(read()).catch(explain),
      ),
    )
  },
}
