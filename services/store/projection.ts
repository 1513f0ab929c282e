/** Every change to the data. Nothing reaches a table but by way of an event. One call at a time. */
import { randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Change, EventSet } from '../../lib/contracts/event-log.ts';
import type { Params, Result } from '../../lib/contracts/index.ts';
import type { Forgetting, ForgetReport, Migration } from '../../lib/contracts/store.ts';
import type {
  SchemaDefinition,
  TableWrite,
  Transform,
  UndoReport,
  WriteReport,
} from '../../lib/contracts/store.ts';
import { isDiskFull, ShenasError } from '../../lib/errors.ts';
import { listConflicts, stageResolution } from './conflicts.ts';
import { readState, writeState } from './database.ts';
import { findDueDerivation, recordDerivation } from './derivations.ts';
import { stageDifference, stageRows, type Proposal } from './difference.ts';
import { matchBarred, readRules, rulesTable } from './forgetting/rules.ts';
import { draftedRules, withSelection } from './forgetting/selection.ts';
import type { Pipes } from './forgetting/sources.ts';
import { findHits, findUnswept, stageErasure } from './forgetting/sweep.ts';
import { dropErasedClaims } from './importing/claims.ts';
import { receiptsIn, type Receipts } from './importing/receipts.ts';
import { rehearse } from './importing/rehearsal.ts';
import { stageUndo, undoOf } from './importing/undo.ts';
import { readCursors, readEntries, readWaiting } from './ledger.ts';
import { hasRun, migrationToProposal, migrationToRecord } from './migrations.ts';
import { createPluginSqlGuard, type PluginSqlGuard } from './plugin-select.ts';
import { noRowsOf, requireShape, transformToProposal, writeToProposal } from './proposals.ts';
import { readPages, type Replica, type ReplicaParts, type StagedChange } from './replica.ts';
import { planSchema } from './schemas.ts';

export interface ProjectionParts extends ReplicaParts {
  pipes?(): Promise<Pipes>;
  pluginSqlLimitMs?: number;
}

type Propose = (folder: string) => Promise<Proposal>;

export class Projection {
  readonly #replica: Replica;
  readonly #parts: ProjectionParts;
  readonly #guarded: PluginSqlGuard;
  /** A generation in which this device's erasures did not count, as when it has been revoked. */
  #powerlessIn: string | undefined;

  constructor(replica: Replica, parts: ProjectionParts) {
    this.#replica = replica;
    this.#parts = parts;
    this.#guarded = createPluginSqlGuard(parts.pluginSqlLimitMs);
  }

  /** Applies the events that the database lacks, and returns their number. Erases what is forgotten. */
  async catchUp(ownRun?: string): Promise<number> {
    let applied = await this.#replica.catchUp(ownRun);
    for (;;) {
      try {
        if (!(await this.#sweep())) {
          await this.#checkClaims();
          return applied;
        }
      } catch (error) {
        if (await this.#replica.isCurrent()) throw error;
      }
      applied = Math.max(applied, await this.#replica.catchUp());
    }
  }

  async report(): Promise<Result<'store.catchUp'>> {
    return { applied: await this.catchUp(), waiting: await readWaiting(this.#replica.writer) };
  }

  async write(run: string, writes: TableWrite[], { receipt = false } = {}): Promise<WriteReport[]> {
    const proposals = await this.#propose(writes);
    return this.#commit({ run }, proposals, receipt ? this.#receipts() : undefined);
  }

  async rehearse(folder: string, writes: TableWrite[]): Promise<WriteReport[]> {
    const proposals: Proposal[] = [];
    for (const propose of await this.#propose(writes)) proposals.push(await propose(folder));
    return rehearse(this.#replica.writer, proposals, folder);
  }

  undo({ run, dryRun }: Params<'store.undo'>): Promise<UndoReport> {
    return this.#withFolder(async (folder) => {
      const receipts = this.#receipts();
      const { report, changes } = await this.#overPayloads(async () => {
        const events = (await readPages(this.#parts.log, {})).flat();
        return stageUndo(this.#replica.writer, { run, receipts, events }, folder);
      });
      if (dryRun) return report;
      if (changes.length > 0) await this.#parts.log.append(changes);
      receipts.markUndone(run);
      await this.catchUp(undoOf(run));
      return report;
    });
  }

  async define(definition: SchemaDefinition): Promise<void> {
    await this.catchUp();
    const writes = await planSchema(this.#replica.writer, definition, this.#replica.status.device);
    if (writes.length > 0) await this.write(randomUUID(), writes);
    for (const { name } of definition.views) {
      const fault = this.#replica.faultOfView(name);
      if (fault)
        throw new ShenasError('invalid', `Cannot create metrics.${name}: ${fault}. Correct its SQL.`);
    }
  }

  async migrate(migration: Migration): Promise<WriteReport | null> {
    await this.catchUp();
    const { writer } = this.#replica;
    if (await hasRun(writer, migration)) return null;
    const [report = null] = await this.#guarded(migration.sql, (signal) =>
      this.#commit({ run: randomUUID() }, [
        async () => ({ ...(await migrationToProposal(writer, migration)), signal }),
        (folder) => writeToProposal(writer, migrationToRecord(migration), folder),
      ]),
    );
    return report;
  }

  async derive(transform: Transform): Promise<WriteReport> {
    await this.catchUp();
    const unchanged = { table: `canonical.${transform.into}`, added: 0, changed: 0, deleted: 0 };
    const due = await findDueDerivation(this.#replica.writer, transform, this.#replica.status);
    if (!due) return unchanged;
    const propose = due.isOrphaned ? noRowsOf : transformToProposal;
    const [report = unchanged] = await this.#guarded(transform.sql, (signal) =>
      this.#commit({ run: randomUUID(), derived: due.derived }, [
        async () => ({ ...(await propose(this.#replica.writer, transform)), signal }),
      ]),
    );
    await recordDerivation(this.#replica.writer, due);
    return report;
  }

  conflicts(limit: number): Promise<Result<'store.conflicts'>> {
    return this.#overPayloads(() => listConflicts(this.#replica.writer, limit));
  }

  resolve(choice: Params<'store.resolve'>): Promise<Result<'store.resolve'>> {
    return this.#withFolder(async (folder) => {
      const changes = await this.#overPayloads(() => stageResolution(this.#replica.writer, choice, folder));
      if (changes.length > 0) await this.#parts.log.append(changes);
      await this.catchUp();
      return { resolved: changes.reduce((sum, { change }) => sum + change.rows, 0) };
    });
  }

  async previewForget(request: Forgetting): Promise<ForgetReport> {
    const pipes = await this.#listPipes();
    return this.#overPayloads(() =>
      withSelection(this.#replica.writer, { request, pipes }, async ({ report }) => report),
    );
  }

  /** The rules, the rows that survive and the erasure are one append. */
  async forget(request: Forgetting): Promise<ForgetReport> {
    const pipes = await this.#listPipes();
    return this.#withFolder(async (folder) => {
      const { report, changes, erase } = await this.#overPayloads(() => {
        const { writer } = this.#replica;
        return withSelection(writer, { request, pipes }, async (selection) => {
          const hits = await findHits(writer, await readEntries(writer, 'true'), selection.rules);
          const erasure = await stageErasure(writer, hits, folder);
          const shape = await requireShape(writer, rulesTable);
          const drafted = `SELECT *, false AS _deleted FROM ${draftedRules}`;
          const cause = { table: rulesTable, shape, run: randomUUID(), seen: await readCursors(writer) };
          const rules = (await stageRows(writer, { shape, rows: drafted }, folder)).map(
            ({ stagedFile, rows }) => ({
              change: { ...cause, rows },
              stagedFile,
            }),
          );
          return { report: selection.report, changes: [...rules, ...erasure.reissues], erase: erasure.erase };
        });
      });
      if (!(await this.#erase(changes, erase))) {
        const cure = 'If it has been revoked, forget them on a member, and delete this home.';
        throw new ShenasError('invalid', `The log does not let this device erase those rows. ${cure}`);
      }
      await this.catchUp();
      return report;
    });
  }

  async #propose(writes: TableWrite[]): Promise<Propose[]> {
    if (new Set(writes.map(({ table }) => table)).size < writes.length) {
      throw new ShenasError('invalid', 'One write names a table twice. Put its rows together.');
    }
    if (writes.some(({ table }) => table === rulesTable)) {
      throw new ShenasError('invalid', `${rulesTable} cannot be written to. Use \`shenasctl forget\`.`);
    }
    await this.catchUp();
    const rules = writes.some(({ table }) => table.startsWith('raw.'))
      ? await readRules(this.#replica.writer)
      : [];
    return writes.map((write) => async (folder) => {
      const proposal = await writeToProposal(this.#replica.writer, write, folder);
      return { ...proposal, barred: matchBarred(rules, proposal.table, proposal.shape) };
    });
  }

  #receipts(): Receipts {
    const { receiptFolder } = this.#parts;
    if (receiptFolder) return receiptsIn(receiptFolder);
    throw new ShenasError('invalid', 'This store keeps no receipts. Open it with a receiptFolder.');
  }

  /** Once for each database file, since every erasure makes a new one. */
  async #checkClaims(): Promise<void> {
    const { writer } = this.#replica;
    if (!this.#parts.receiptFolder || (await readState(writer, 'claims-checked'))) return;
    await this.#withFolder((folder) => dropErasedClaims(writer, this.#receipts().claims(), folder));
    await writeState(writer, 'claims-checked', 'yes');
  }

  /** Says whether it erased anything. */
  async #sweep(): Promise<boolean> {
    const { writer, status } = this.#replica;
    if (this.#powerlessIn === status.generation) return false;
    const hits = await findUnswept(writer, { device: status.device, pipes: () => this.#listPipes() });
    if (hits.length === 0) return false;
    return this.#withFolder(async (folder) => {
      const { reissues, erase } = await stageErasure(writer, hits, folder);
      return this.#erase(reissues, erase);
    });
  }

  /** Says whether the erasure counts. */
  async #erase(changes: StagedChange[], erase: EventSet): Promise<boolean> {
    await this.#parts.log.append(changes, erase);
    if (!(await this.#replica.isCurrent())) return true;
    this.#powerlessIn = this.#replica.status.generation;
    return false;
  }

  async #listPipes(): Promise<Pipes> {
    return (await this.#parts.pipes?.()) ?? { installed: [], available: [] };
  }

  /** Runs work that reads payloads and appends nothing, and again if a peer's erasure took one from under it. */
  async #overPayloads<T>(work: () => Promise<T>): Promise<T> {
    for (;;) {
      await this.catchUp();
      try {
        return await work();
      } catch (error) {
        if (await this.#replica.isCurrent()) throw error;
      }
    }
  }

  #commit(
    cause: Pick<Change, 'run' | 'derived'>,
    proposals: Propose[],
    receipts?: Receipts,
  ): Promise<WriteReport[]> {
    return this.#withFolder(async (folder) => {
      const { writer } = this.#replica;
      const seen = await readCursors(writer);
      const reports: WriteReport[] = [];
      const changes: StagedChange[] = [];
      const claimed: Parameters<Receipts['keep']>[1] = [];
      for (const propose of proposals) {
        const proposal = await propose(folder);
        const withClaims = receipts !== undefined && proposal.table.startsWith('raw.');
        const { shape, report, payloads, claims } = await stageDifference(
          writer,
          { ...proposal, withClaims },
          folder,
        );
        if (claims) claimed.push({ table: report.table, path: claims });
        reports.push(report);
        for (const { stagedFile, rows } of payloads) {
          changes.push({ change: { ...cause, table: report.table, shape, rows, seen }, stagedFile });
        }
      }
      // First, so that after a crash an undo errs towards keeping rows.
      receipts?.keep(cause.run, claimed);
      if (changes.length > 0) {
        await this.#parts.log.append(changes);
        await this.catchUp(cause.run).catch((error: unknown) => {
          if (!isDiskFull(error)) throw error;
          const message =
            'The disk is full. This change is saved in the log, and shows once you have made room.';
          throw new ShenasError('unavailable', message, { cause: error });
        });
      }
      return reports;
    });
  }

  async #withFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
    const folder = await mkdtemp(join(this.#parts.stagingFolder, 'write-'));
    return work(folder).finally(() => rm(folder, { recursive: true, force: true }));
  }
}
