import { nodeBuiltin } from '../../platform/host'

/** Listens to Node's diagnostics channels, by name. Returns a function that stops listening. */
export function subscribe<Message>(
  listeners: Record<string, (message: Message) => unknown>,
): () => void {
  // The channels are kept, because Node 18 drops the listeners of one that is garbage collected.
  const subscriptions = Object.entries(listeners).map(([name, listener]) => ({
    channel: nodeBuiltin('diagnostics_channel').channel(name),
    listener: listener as (message: unknown) => void, // each publisher documents its messages
  }))
  for (const { channel, listener } of subscriptions) channel.subscribe(listener)
  return () => {
    for (const { channel, listener } of subscriptions) channel.unsubscribe(listener)
  }
}
