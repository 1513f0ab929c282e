/** Keeps one database equal to the log. Nothing reaches a table but by way of an event. One call at a time. */
import { createHash, randomUUID } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import type { Change, StoredEvent } from '../../lib/contracts/event-log.ts';
import type { SchemaDefinition, TableWrite, Transform, WriteReport } from '../../lib/contracts/store.ts';
import type { Cursors } from '../../lib/contracts/tables.ts';
import { ShenasError } from '../../lib/errors.ts';
import { applyEvents, readCursors } from './apply.ts';
import { stageDifference, type Proposal } from './difference.ts';
import { transformToProposal, writeToProposal } from './proposals.ts';
import { readShape } from './shapes.ts';
import { createViews } from './views.ts';

export interface ProjectionParts {
  log: {
    append(changes: { change: Change; stagedFile: string }[]): Promise<unknown>;
    read(after: Cursors): Promise<StoredEvent[]>;
  };
  stagingFolder: string;
  onChange(tables: string[]): void;
}

export class Projection {
  readonly #connection: DuckDBConnection;
  readonly #parts: ProjectionParts;
  #faultByView: Map<string, string> | undefined;

  constructor(connection: DuckDBConnection, parts: ProjectionParts) {
    this.#connection = connection;
    this.#parts = parts;
  }

  /** Applies the events that the database lacks, and returns their number. */
  async catchUp(): Promise<number> {
    const tables = new Set<string>();
    let applied = 0;
    for (;;) {
      const page = await this.#parts.log.read(await readCursors(this.#connection));
      if (page.length === 0) break;
      await applyEvents(this.#connection, page);
      applied += page.length;
      for (const { header } of page) tables.add(header.table);
    }
    // A view that failed may have been waiting for its table.
    if (this.#faultByView?.size !== 0 || tables.has('config.views')) {
      this.#faultByView = await createViews(this.#connection);
    }
    if (applied > 0) this.#parts.onChange([...tables]);
    return applied;
  }

  async write(run: string, writes: TableWrite[]): Promise<WriteReport[]> {
    if (new Set(writes.map(({ table }) => table)).size < writes.length) {
      throw new ShenasError('invalid', 'One write names a table twice. Put its rows together.');
    }
    await this.catchUp();
    const proposals = writes.map(
      (write) => (folder: string) => writeToProposal(this.#connection, write, folder),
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
      const fault = this.#faultByView?.get(name);
      if (fault)
        throw new ShenasError('invalid', `Cannot create metrics.${name}: ${fault}. Correct its SQL.`);
    }
  }

  async derive(transform: Transform): Promise<WriteReport> {
    await this.catchUp();
    const unchanged = { table: `canonical.${transform.into}`, added: 0, changed: 0, deleted: 0 };
    const reads = transform.reads.map((name) => `raw.${name}`);
    for (const table of reads) if (!(await readShape(this.#connection, table))) return unchanged;

    const derived = {
      transform: `${transform.source}/${transform.into}`,
      inputs: await readCursors(this.#connection, reads),
    };
    const fingerprint = createHash('sha256')
      .update(JSON.stringify([transform, derived.inputs]))
      .digest('hex');
    const memo = [derived.transform, fingerprint];
    const done = await this.#connection.runAndReadAll(
      'FROM internal.derivations WHERE transform = $1 AND fingerprint = $2',
      memo,
    );
    if (done.currentRowCount > 0) return unchanged;

    const [report = unchanged] = await this.#commit({ run: randomUUID(), derived }, [
      () => transformToProposal(this.#connection, transform),
    ]);
    await this.#connection.run('INSERT OR REPLACE INTO internal.derivations VALUES ($1, $2)', memo);
    return report;
  }

  async #commit(
    origin: Pick<Change, 'run' | 'derived'>,
    proposals: ((folder: string) => Promise<Proposal>)[],
  ): Promise<WriteReport[]> {
    const folder = await mkdtemp(join(this.#parts.stagingFolder, 'write-'));
    try {
      const seen = await readCursors(this.#connection);
      const reports: WriteReport[] = [];
      const changes: { change: Change; stagedFile: string }[] = [];
      for (const propose of proposals) {
        const { shape, report, payloads } = await stageDifference(
          this.#connection,
          await propose(folder),
          folder,
        );
        reports.push(report);
        for (const { stagedFile, rows } of payloads) {
          changes.push({ change: { ...origin, table: report.table, shape, rows, seen }, stagedFile });
        }
      }
      if (changes.length > 0) {
        await this.#parts.log.append(changes);
        await this.catchUp();
      }
      return reports;
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}
