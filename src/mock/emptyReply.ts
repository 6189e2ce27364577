import { TEXT } from '../body/encode'
import { wrapReaders } from '../classes/members'
import { serve, type Responder } from '../http/serve'
import { emptyBodyHint } from '../messages/unanswered'
import { addHint } from '../platform/errors'
import { andThen } from '../platform/promises'
import type { RoutesAtCall } from '../routing/routesAtCall'

/** What a call gets when nothing answers it. `json()` fails on it, and says why. */
export const emptyReply = (routes: RoutesAtCall): Responder => ({
  kind: 'empty',
  respond(serving) {
    const explain = (error: unknown): never => {
      addHint(error as Error, () => emptyBodyHint({ call: serving.call, routes }))
      throw error
    }
    return andThen(serve({ init: {}, body: { content: '', type: TEXT } }, serving), (response) =>
      wrapReaders(response, ['json'], (read, { bodyUsed }) =>
        bodyUsed ? read() : Promise.resolve(read()).catch(explain),
      ),
    )
  },
})
