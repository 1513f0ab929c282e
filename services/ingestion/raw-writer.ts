import type { Bus } from '../../lib/bus.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import type { TableWrite, WriteReport } from '../../lib/contracts/store.ts';
import { messageOf, ShenasError } from '../../lib/errors.ts';
import { settleShape } from '../../lib/sdk/runtime/settle-shape.ts';
import type { KnownPipes } from './pipes/find-pipes.ts';
import { storedColumns } from './pipes/stored-columns.ts';
import { claimTable } from './pipes/table-owners.ts';
import { pipeFailed } from './sandbox/sandbox.ts';
import type { StagedBatch } from './sandbox/serve-run.ts';
import { zoneToWrite, type PersonalZone } from './time-zone.ts';

/** One resource's rows from several files, which the report counts apart. */
export interface JoinedBatch extends Omit<StagedBatch, 'stagedFile'> {
  stagedFiles: string[];
}

export type RawWriter = (pipe: Plugin, batches: (StagedBatch | JoinedBatch)[]) => Promise<WriteReport[]>;

export interface RawWriterSettings {
  run: string;
  zone: PersonalZone;
  pipes: KnownPipes;
  stateFolder: string;
  note(message: string): void;
  /** Lets the run be undone. */
  receipt?: boolean;
  /** Under staging. With it the writes are only tried, and nothing is stored or installed. */
  rehearsalFolder?: string;
}

/** Stores a pipe's batches in a single write, and installs a built-in pipe so that its transforms run. */
export function createRawWriter(
  bus: Pick<Bus, 'call'>,
  { run, zone, pipes, stateFolder, note, receipt, rehearsalFolder }: RawWriterSettings,
): RawWriter {
  const toInstall = new Set(pipes.offered);
  let zoneIsStored = zone.stored;

  async function batchToWrite(pipe: Plugin, batch: StagedBatch | JoinedBatch): Promise<TableWrite | null> {
    const { name, mode, key, declared, inferred, isEmpty } = batch;
    const from =
      'stagedFiles' in batch ? { stagedFiles: batch.stagedFiles } : { stagedFile: batch.stagedFile };
    const table = claimTable(stateFolder, pipe, name, [...pipes.installed, ...pipes.offered], {
      remember: !rehearsalFolder,
    });
    const isDeclared =
      Object.keys(inferred).length === 0 && key.every((each) => Object.hasOwn(declared, each));
    const stored = isDeclared ? {} : await storedColumns(bus, table);
    try {
      const shape = settleShape(batch, stored, isEmpty);
      return shape && { table: `raw.${table}`, shape, mode, from };
    } catch (error) {
      throw pipeFailed(pipe, messageOf(error));
    }
  }

  return async (pipe, batches) => {
    const { kind, name } = pipe;
    const writes: TableWrite[] = [];
    for (const batch of batches) {
      const write = await batchToWrite(pipe, batch);
      if (write) writes.push(write);
    }
    if (rehearsalFolder) {
      const reports = await bus.call('store.rehearse', { folder: rehearsalFolder, writes });
      if (toInstall.delete(pipe)) note(`Would add the built-in pipe ${name}.`);
      return reports;
    }
    if (!zoneIsStored) writes.push(zoneToWrite(zone.name));

    const isNew = toInstall.has(pipe) && (await bus.call('plugin-manager.add', { kind, name })).added;
    const reports = await bus.call('store.write', { run, writes, receipt }).catch(async (error: unknown) => {
      // A write that went unanswered may yet have landed, and then needs its pipe.
      const refused = error instanceof ShenasError && error.kind !== 'unavailable';
      if (isNew && refused) await bus.call('plugin-manager.remove', { kind, name });
      throw error;
    });
    toInstall.delete(pipe);
    zoneIsStored = true;
    if (isNew) note(`Added the built-in pipe ${name}.`);
    return reports.filter(({ table }) => table.startsWith('raw.'));
  };
}
