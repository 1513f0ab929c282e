import type { Holdings } from '../../../lib/contracts/event-log.ts';
import type { LogPort } from './log-port.ts';
import type { Message } from './messages.ts';
import type { Sent } from './peer-memory.ts';

export interface Step {
  /** Null when the step turned out to have nothing to send. */
  load(): Promise<Message | null>;
  /** Records the step, or its failure to load, so that it is not chosen again. */
  mark(message: Message | null): void;
}

const eventsAtOnce = 200;

/** The next thing that a peer lacks and has not been sent. Statements go first: they decide what it accepts. */
export function chooseStep(log: LogPort, ours: Holdings, theirs: Holdings, sent: Sent): Step | null {
  if (ours.statements !== theirs.statements && ours.statements !== sent.statements) {
    return {
      load: async () => ({ type: 'statements', records: await log.statements() }),
      mark: () => (sent.statements = ours.statements),
    };
  }
  for (const [id, [length]] of Object.entries(ours.heads)) {
    if (theirs.closed.includes(id)) continue;
    const held = theirs.heads[id]?.[0] ?? 0;
    // Their unfinished write may be longer than our whole log, and then is not ours.
    const partial = theirs.partial[id] ?? 0;
    const after = Math.max(held, partial < length ? partial : 0, sent.cursors[id] ?? 0);
    if (after < length) {
      return {
        load: async () => ({
          type: 'events',
          ...(await log.export({ log: id, after, limit: eventsAtOnce })),
        }),
        mark(message) {
          const count = message?.type === 'events' ? message.events.length : 0;
          sent.cursors[id] = count > 0 ? after + count : length;
        },
      };
    }
    const wanted = theirs.wanted[id]?.find((seq) => seq <= length && !sent.refills.includes(`${id}/${seq}`));
    if (wanted !== undefined) {
      return {
        async load() {
          const shipment = await log.export({ log: id, after: wanted - 1, limit: 1 });
          return shipment.events.length > 0 ? { type: 'events', ...shipment } : null;
        },
        mark: () => sent.refills.push(`${id}/${wanted}`),
      };
    }
  }
  return null;
}
