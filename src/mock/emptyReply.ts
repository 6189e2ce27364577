import { TEXT } from '../body/encode'
import { prepare } from '../classes/prepare'
import { serve, type Responder } from '../http/serve'
import { emptyBodyHint } from '../messages/unanswered'
import { addHint } from '../platform/errors'
import { andThen } from '../platform/promises'
import type { RoutesAtCall } from '../routing/routesAtCall'

/** What a call gets when nothing answers it. `json()` fails on it, and says why. */
export const emptyReply = (routes: RoutesAtCall): Responder => ({
  kind: 'empty',
  respond(serving) {
    const onJsonError = (error: Error): void =>
      addHint(error, () => emptyBodyHint({ call: serving.call, routes }))
    return andThen(serve({ init: {}, body: { content: '', type: TEXT } }, serving), (response) =>
      prepare(response, { onJsonError }),
    )
  },
})
