import type { Logger } from 'pino';
import type { Bus } from '../../../lib/bus.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { coalesce } from '../../../lib/serial.ts';
import type { PipeRecords } from '../pipes/records.ts';
import type { Vault } from '../pipes/vault.ts';
import type { Clock } from './clock.ts';
import { afterCrash, createRecord, type SyncRecord } from './record.ts';
import { obstacleTo, type Obstacle } from './set-up.ts';

export interface Entry {
  pipe: Plugin;
  record: SyncRecord;
  obstacle: Obstacle | null;
}

/** The installed live pipes and their records, held in memory so that an idle scheduler reads nothing. */
export interface Roster {
  refresh(): Promise<void>;
  all(): Entry[];
  find(name: string): Entry | undefined;
  update(entry: Entry, change: Partial<SyncRecord>): void;
}

export interface RosterParts {
  bus: Pick<Bus, 'call'>;
  records: PipeRecords<SyncRecord>;
  vault: Vault;
  clock: Clock;
  log: Pick<Logger, 'error'>;
}

export function createRoster({ bus, records, vault, clock, log }: RosterParts): Roster {
  let entryByName = new Map<string, Entry>();

  function load(pipe: Plugin): SyncRecord {
    try {
      return afterCrash(records.read(pipe) ?? createRecord(clock.now()), clock.now());
    } catch (err) {
      log.error({ pipe: pipe.name, err }, 'could not read the record of syncs');
      // It may have said "off", or that the source refuses the password.
      return { ...createRecord(clock.now()), choice: 'off' };
    }
  }

  function entryFor(pipe: Plugin): Entry {
    const known = entryByName.get(pipe.name);
    const entry = known?.pipe.addedAt === pipe.addedAt ? known : { pipe, record: load(pipe), obstacle: null };
    return Object.assign(entry, { pipe, obstacle: obstacleTo(pipe, entry.record, vault) });
  }

  async function refresh(): Promise<void> {
    const installed = await bus.call('plugin-manager.list', { kind: 'pipe' });
    const live = installed.filter(({ input }) => input === 'live');
    entryByName = new Map(live.map((pipe) => [pipe.name, entryFor(pipe)]));
    const gone = new Set(records.names().filter((name) => !entryByName.has(name)));
    // A pipe that is only stopped keeps its record, also if it is mended between two calls.
    for (const action of ['plugin-manager.stopped', 'plugin-manager.list'] as const) {
      if (gone.size > 0) for (const { name } of await bus.call(action, { kind: 'pipe' })) gone.delete(name);
    }
    for (const name of gone) records.remove(name);
  }

  return {
    refresh: coalesce(refresh),
    all: () => [...entryByName.values()],
    find: (name) => entryByName.get(name),
    update(entry, change) {
      entry.record = { ...entry.record, ...change };
      if (entryByName.get(entry.pipe.name) !== entry) return;
      try {
        entry.obstacle = obstacleTo(entry.pipe, entry.record, vault);
        records.write(entry.pipe, entry.record);
      } catch (err) {
        // A full disk must not turn a sync's own answer into another.
        log.error({ pipe: entry.pipe.name, err }, 'could not write the record of syncs');
      }
    },
  };
}
