import { setImmediate as yieldToBus } from 'node:timers/promises';
import type { StoredEvent } from '../../lib/contracts/event-log.ts';
import type { Cursors } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { Chain, publicKeyToOwnerFile, type Draft } from './chain.ts';
import type { DeviceKey } from '../../lib/device-key.ts';
import type { LogStorage } from './log-files.ts';
import type { OwnLog } from './own-log.ts';

export interface EventLog {
  append(drafts: Draft[]): void;
  read(after: Cursors): StoredEvent[];
  verify(): Promise<{ logs: number; events: number }>;
  status(): { device: string; events: number; cursors: Cursors };
}

export interface EventLogParts {
  storage: LogStorage;
  key: DeviceKey;
  ownLog: OwnLog;
  nowMs(): number;
}

const pageEvents = 200;

/** Every log that this device holds. It appends only to its own. */
export function openEventLog({ storage, key, ownLog, nowMs }: EventLogParts): EventLog {
  const open = (id: string): Chain => new Chain(id, storage.open(id));
  const chains = storage.list().map(open);
  let last = ownLog.recall();
  const cursors = (): Cursors => Object.fromEntries(chains.map(({ id, length }) => [id, length]));

  /** Only a log that this key wrote, and that still has all it was given, can go on without forking. */
  function ownChain(): Chain {
    const kept = chains.find(
      ({ id, length }) => id === last?.log && length >= last.seq && last.device === key.id,
    );
    if (kept) return kept;
    const id = ownLog.newId();
    storage.create(id, publicKeyToOwnerFile(key.publicKey));
    const created = open(id);
    chains.push(created);
    return created;
  }

  return {
    append(drafts) {
      // Past every event held, so that a later write wins even when the clock has gone back.
      const afterHeads = chains.map((chain) => (chain.head()?.header.time ?? 0) + 1);
      const own = ownChain();
      own.append(drafts, key, Math.max(nowMs() * 1000, ...afterHeads));
      last = { log: own.id, seq: own.length, device: key.id };
      ownLog.remember(last);
    },

    read(after) {
      assertHolds(cursors(), after);
      const page: StoredEvent[] = [];
      for (const chain of chains) {
        for (let seq = (after[chain.id] ?? 0) + 1; seq <= chain.length; seq++) {
          const event = chain.read(seq);
          page.push(event);
          if (page.length >= pageEvents && !event.header.more) return page;
        }
      }
      return page;
    },

    async verify() {
      // Opened afresh: the question is what the disk holds now.
      const held = cursors();
      if (last) held[last.log] = Math.max(held[last.log] ?? 0, last.seq);
      const onDisk = storage.list().map(open);
      for (const chain of onDisk) {
        for (let seq = 1; seq <= chain.length; seq++) {
          chain.read(seq);
          await yieldToBus();
        }
      }
      assertHolds(Object.fromEntries(onDisk.map(({ id, length }) => [id, length])), held);
      return { logs: onDisk.length, events: countEvents(onDisk) };
    },

    status: () => ({ device: key.id, events: countEvents(chains), cursors: cursors() }),
  };
}

function countEvents(chains: Chain[]): number {
  return chains.reduce((sum, chain) => sum + chain.length, 0);
}

function assertHolds(held: Cursors, known: Cursors): void {
  for (const [id, seq] of Object.entries(known)) {
    const length = held[id] ?? 0;
    if (length >= seq) continue;
    throw new ShenasError(
      'corrupt',
      `The log folder has lost event ${length + 1} of log ${id}, and any after it. Put back the log folder ` +
        'from a backup; or, to go on without those events, stop shenas and move shenas.duckdb and state/own-log.json out of the home.',
    );
  }
}
