import { randomUUID } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Bus } from '../../../lib/bus.ts';
import type { Holdings, Member, Receipt, SignedRecord } from '../../../lib/contracts/event-log.ts';
import type { Shipment } from './messages.ts';

/** The event log, as the exchange needs it. */
export interface LogPort {
  members(): Promise<Member[]>;
  holdings(): Promise<Holdings>;
  compare(heads: Holdings['heads']): Promise<SignedRecord[]>;
  statements(): Promise<SignedRecord[]>;
  acceptStatements(records: SignedRecord[]): Promise<unknown>;
  export(request: { log: string; after: number; limit: number }): Promise<Shipment>;
  accept(shipment: Shipment): Promise<Receipt>;
}

/** Payloads cross the bus as the names of files. */
export function busToLogPort(bus: Pick<Bus, 'call'>, stagingFolder: string): LogPort {
  return {
    members: () => bus.call('event-log.members', {}),
    holdings: () => bus.call('event-log.holdings', {}),
    compare: (heads) => bus.call('event-log.compare', { heads }),
    statements: () => bus.call('event-log.statements', {}),
    acceptStatements: (records) => bus.call('event-log.acceptStatements', { records }),

    async export(request) {
      const parcel = await bus.call('event-log.export', request);
      const events = parcel.events.map(async ({ line, payloadFile }) => ({
        line,
        payload: payloadFile === null ? null : await readFile(payloadFile),
      }));
      return { ...parcel, events: await Promise.all(events) };
    },

    async accept({ owner, log, events }) {
      const staged = events.map(({ line, payload }) => ({
        line,
        payload,
        payloadFile: payload && join(stagingFolder, `received-${randomUUID()}`),
      }));
      try {
        for (const { payload, payloadFile } of staged)
          if (payload && payloadFile) await writeFile(payloadFile, payload);
        return await bus.call('event-log.accept', { owner, log, events: staged });
      } finally {
        for (const { payloadFile } of staged) if (payloadFile) await rm(payloadFile, { force: true });
      }
    },
  };
}
