import { EventEmitter } from 'node:events';
import type { NatsConnection } from 'nats';
import { wakeSubject } from '../state.ts';

/** Calls `wake` at each letter for the node, until what it returns is called. */
export type OnLetter = (node: string, wake: () => void) => () => void;

/** One subscription for all polls. One for each would have to spread through the cluster before it heard anything. */
export function listenForLetters(nats: NatsConnection): OnLetter {
  const letters = new EventEmitter().setMaxListeners(0);
  nats.subscribe(wakeSubject('>'), { callback: (error, message) => error || letters.emit(message.subject) });
  return (node, wake) => {
    letters.on(wakeSubject(node), wake);
    return () => void letters.off(wakeSubject(node), wake);
  };
}
