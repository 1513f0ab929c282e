/** Every change to the data. Nothing reaches a table but by way of an event. One call at a time. */
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Change } from '../../lib/contracts/event-log.ts';
import type { Result } from '../../lib/contracts/index.ts';
import type { SchemaDefinition, TableWrite, Transform, WriteReport } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import { findDueDerivation, recordDerivation } from './derivations.ts';
import { stageDifference, type Proposal } from './difference.ts';
import { readCursors, readWaiting } from './ledger.ts';
import { noRowsOf, transformToProposal, writeToProposal } from './proposals.ts';
import type { Replica, ReplicaParts, StagedChange } from './replica.ts';

export type ProjectionParts = ReplicaParts;

export class Projection {
  readonly #replica: Replica;
  readonly #parts: ProjectionParts;

  constructor(replica: Replica, parts: ProjectionParts) {
    this.#replica = replica;
    this.#parts = parts;
  }

  /** Applies the events that the database lacks, and returns their number. */
  async catchUp(ownRun?: string): Promise<number> {
    return this.#replica.catchUp(ownRun);
  }

  async report(): Promise<Result<'store.catchUp'>> {
    return { applied: await this.catchUp(), waiting: await readWaiting(this.#replica.writer) };
  }

  async write(run: string, writes: TableWrite[]): Promise<WriteReport[]> {
    if (new Set(writes.map(({ table }) => table)).size < writes.length) {
      throw new ShenasError('invalid', 'One write names a table twice. Put its rows together.');
    }
    await this.catchUp();
    const proposals = writes.map(
      (write) => (folder: string) => writeToProposal(this.#replica.writer, write, folder),
    );
    return this.#commit({ run }, proposals);
  }

  async define({ tables, views }: SchemaDefinition): Promise<void> {
    await this.write(randomUUID(), [
      ...Object.entries(tables).map(([name, shape]): TableWrite => ({
        table: `canonical.${name}`,
        shape,
        mode: 'merge',
        from: { rows: [] },
      })),
      { table: 'config.views', mode: 'merge', from: { rows: views } },
    ]);
    for (const { name } of views) {
      const fault = this.#replica.faultOfView(name);
      if (fault)
        throw new ShenasError('invalid', `Cannot create metrics.${name}: ${fault}. Correct its SQL.`);
    }
  }

  async derive(transform: Transform): Promise<WriteReport> {
    await this.catchUp();
    const unchanged = { table: `canonical.${transform.into}`, added: 0, changed: 0, deleted: 0 };
    const due = await findDueDerivation(this.#replica.writer, transform, this.#replica.status);
    if (!due) return unchanged;
    const [report = unchanged] = await this.#commit({ run: randomUUID(), derived: due.derived }, [
      () => (due.isOrphaned ? noRowsOf : transformToProposal)(this.#replica.writer, transform),
    ]);
    await recordDerivation(this.#replica.writer, due);
    return report;
  }

  #commit(
    cause: Pick<Change, 'run' | 'derived'>,
    proposals: ((folder: string) => Promise<Proposal>)[],
  ): Promise<WriteReport[]> {
    return this.#withFolder(async (folder) => {
      const { writer } = this.#replica;
      const seen = await readCursors(writer);
      const reports: WriteReport[] = [];
      const changes: StagedChange[] = [];
      for (const propose of proposals) {
        const { shape, report, payloads } = await stageDifference(writer, await propose(folder), folder);
        reports.push(report);
        for (const { stagedFile, rows } of payloads) {
          changes.push({ change: { ...cause, table: report.table, shape, rows, seen }, stagedFile });
        }
      }
      if (changes.length > 0) {
        await this.#parts.log.append(changes);
        await this.catchUp(cause.run);
      }
      return reports;
    });
  }

  async #withFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
    const folder = await mkdtemp(join(this.#parts.stagingFolder, 'write-'));
    return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
  }
}
