import { setImmediate as yieldToBus } from 'node:timers/promises';
import { z } from 'zod';
import { eventHeader, statementHeader } from '../../lib/contracts/event-log.ts';
import type { EventHeader, EventSet, LoggedEvent, LogStatus } from '../../lib/contracts/event-log.ts';
import type { Cursors } from '../../lib/contracts/tables.ts';
import { sha256 } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import { Chain, type Draft } from './chain.ts';
import { orDamage } from './damage.ts';
import { HeldLogs, type HeldLogsParts } from './held-logs.ts';
import { createReplica, type Replica } from './replica.ts';
import { createRoster, type Roster } from './roster.ts';

export interface EventLog extends Roster, Replica {
  append(drafts: Draft[], erase?: EventSet): void;
  /** Refuses a reader that is ahead of this device's logs; with `whole`, of any log. */
  read(after: Cursors, whole?: boolean): LoggedEvent[];
  verify(): Promise<{ logs: number; events: number }>;
  status(): LogStatus;
}

export interface EventLogParts extends HeldLogsParts {
  /** The headers that this release can apply. */
  understood?: z.ZodType<EventHeader>;
}

const pageEvents = 200;
const vocabularyBySchema = new WeakMap<z.ZodType, string>();

export function openEventLog(parts: EventLogParts): EventLog {
  const { storage, key, understood = eventHeader } = parts;
  const logs = new HeldLogs(parts);
  const vocabulary = vocabularyBySchema.getOrInsertComputed(understood, () =>
    sha256(Buffer.from(JSON.stringify(z.toJSONSchema(understood)))),
  );

  function readEvent(chain: Chain, seq: number): LoggedEvent {
    const { verdict } = logs;
    const event = chain.read(seq, verdict.named.has(chain.id, seq));
    const header = understood.safeParse(event.body).data;
    if (!header) {
      return {
        kind: statementHeader.safeParse(event.body).success ? 'statement' : 'unknown',
        header: event.header,
      };
    }
    const { origin } = header;
    const isCut = origin !== undefined && origin.seq > verdict.limit(origin.device, origin.log);
    const { payloadFile } = event;
    return payloadFile === null || isCut || verdict.erased.has(chain.id, seq)
      ? { kind: 'erased', header }
      : { kind: 'rows', header, payloadFile };
  }

  return {
    ...createRoster(logs, key),
    ...createReplica(logs, storage),

    append(drafts, erase = {}) {
      const erases = Object.values(erase).some((seqs) => seqs.length > 0);
      logs.append(erases ? [...drafts, { statement: { kind: 'erase', payloads: erase } }] : drafts);
    },

    read(after, whole = false) {
      // Another device's log fills up again from that device, and must not hold up the work here meanwhile.
      const isNeeded = ([id]: [string, number]): boolean =>
        whole || (logs.find(id)?.owner?.device ?? key.id) === key.id;
      assertHolds(lengthsOf(logs.chains), Object.fromEntries(Object.entries(after).filter(isNeeded)));
      const page: LoggedEvent[] = [];
      for (const chain of logs.chains) {
        const last = logs.counted(chain);
        for (let seq = (after[chain.id] ?? 0) + 1; seq <= last; seq++) {
          const event = readEvent(chain, seq);
          page.push(event);
          if (page.length >= pageEvents && !event.header.more) return page;
        }
      }
      return page;
    },

    async verify() {
      // Opened afresh: the question is what the disk holds now.
      const held = lengthsOf(logs.chains);
      const last = logs.lastAppend;
      if (last) held[last.log] = Math.max(held[last.log] ?? 0, last.seq);
      const onDisk = storage.list().map((id) => new Chain(id, storage.open(id)));
      const suspects: EventSet = {};
      const faults = new Set<string>();
      for (const chain of onDisk) {
        for (let seq = 1; seq <= chain.length; seq++) {
          const event = orDamage(() => chain.read(seq, logs.verdict.named.has(chain.id, seq)));
          if (event instanceof ShenasError) faults.add(event.message);
          await yieldToBus();
        }
        // The file may also have lost events while this process ran.
        suspects[chain.id] = [
          ...chain.damaged,
          ...(chain.length < (held[chain.id] ?? 0) ? [chain.length + 1] : []),
        ];
      }
      logs.recheck(suspects);
      const [first] = faults;
      const others = faults.size > 1 ? ` ${faults.size} events are damaged in all.` : '';
      if (first) throw new ShenasError('corrupt', first + others);
      assertHolds(lengthsOf(onDisk), held);
      return { logs: onDisk.length, events: sum(lengthsOf(onDisk)) };
    },

    status() {
      const cursors = Object.fromEntries(logs.chains.map((chain) => [chain.id, logs.counted(chain)]));
      const limits = logs.chains.map((chain): [string, number] => [chain.id, logs.limit(chain)]);
      const state = JSON.stringify([vocabulary, logs.verdict.fingerprint, logs.wanted()]);
      return {
        device: key.id,
        events: sum(cursors),
        cursors,
        generation: sha256(Buffer.from(state)).slice(0, 32),
        cuts: Object.fromEntries(limits.filter(([, limit]) => limit < Infinity)),
        damaged: logs.damaged(),
      };
    },
  };
}

function lengthsOf(chains: Chain[]): Cursors {
  return Object.fromEntries(chains.map(({ id, length }) => [id, length]));
}

function sum(cursors: Cursors): number {
  return Object.values(cursors).reduce((total, seq) => total + seq, 0);
}

function assertHolds(held: Cursors, known: Cursors): void {
  for (const [id, seq] of Object.entries(known)) {
    const length = held[id] ?? 0;
    if (length >= seq) continue;
    throw new ShenasError(
      'corrupt',
      `The log folder has lost event ${length + 1} of log ${id}, and any after it. ` +
        'Fetch them from a paired device with `shenasctl mesh sync`, or put back the log folder from a backup; or, to go on without those events, stop shenas and move shenas.duckdb and state/own-log.json out of the home.',
    );
  }
}
