import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { assertStaged } from '../../lib/home.ts';
import { runService } from '../../lib/service.ts';
import { exportTables } from './export.ts';
import { readCursors } from './ledger.ts';
import { findRow, readSettings } from './lookups.ts';
import { stagedFilesOf } from './proposals.ts';
import { traceRow } from './provenance.ts';
import { createQueries } from './query/index.ts';
import { openStore, type Store } from './store.ts';

const joinMs = 1_000;
const retryMs = 10_000;

await runService('store', async ({ home, bus, log }) => {
  const warn = (err: unknown): void => log.warn({ err }, 'change not announced');
  const queries = createQueries({
    connect: () => store.connect(),
    recover: (error) => store.recover(error),
    stagingFolder: home.staging,
  });
  let retry: NodeJS.Timeout | undefined;
  const store: Store = await openStore({
    databaseFile: home.database,
    logFolder: home.eventLog,
    stagingFolder: home.staging,
    receiptFolder: join(home.state, 'receipts'),
    log: {
      append: (changes, erase) => bus.call('event-log.append', { changes, erase }),
      read: (after, whole) => bus.call('event-log.read', { after, whole }),
      status: () => bus.call('event-log.status', {}),
    },
    onChange: (tables) => void bus.emit('store.changed', { tables }).catch(warn),
    onTransformsDue: () => void bus.emit('store.transformsDue', {}).catch(warn),
    runTransforms: () => bus.call('transforms.run', {}),
    async pipes() {
      const names = async (list: 'list' | 'available'): Promise<string[]> =>
        (await bus.call(`plugin-manager.${list}`, { kind: 'pipe' })).map(({ name }) => name);
      return { installed: await names('list'), available: await names('available') };
    },
    onBehind: () => catchUpIn(retryMs),
    closeReaders: () => queries.closeAll(),
  });

  function catchUpIn(ms: number): void {
    clearTimeout(retry);
    retry = setTimeout(catchUp, ms);
  }
  function catchUp(): void {
    store.catchUp().catch((err: unknown) => {
      log.error({ err }, 'received events not applied');
      catchUpIn(retryMs);
    });
  }
  // What arrives from now until this service is on the bus is announced to nobody.
  catchUpIn(joinMs);

  const done = (): Record<string, never> => ({});

  async function read<T>(work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    const attempt = async (): Promise<T> => {
      const connection = await store.connect();
      return work(connection).finally(() => connection.closeSync());
    };
    return attempt().catch(async (error: unknown) => {
      if (!(await store.recover(error))) throw error;
      return attempt();
    });
  }

  return {
    actions: {
      'store.write': ({ run, writes, receipt }) => {
        for (const path of writes.flatMap(stagedFilesOf)) assertStaged(home, path);
        return store.change((projection) => projection.write(run, writes, { receipt }));
      },
      'store.rehearse': ({ folder, writes }) => {
        for (const path of [folder, ...writes.flatMap(stagedFilesOf)]) assertStaged(home, path);
        return store.change((projection) => projection.rehearse(folder, writes));
      },
      'store.undo': (request) => store.change((projection) => projection.undo(request)),
      'store.define': (schema) => store.change((projection) => projection.define(schema)).then(done),
      'store.migrate': (migration) => store.change((projection) => projection.migrate(migration)),
      'store.derive': (transform) => store.change((projection) => projection.derive(transform)),
      'store.rebuild': async () => ({ events: await store.rebuild() }),
      'store.catchUp': () => store.catchUp(),
      'store.conflicts': ({ limit }) => store.change((projection) => projection.conflicts(limit)),
      'store.resolve': (choice) => store.change((projection) => projection.resolve(choice)),
      'store.previewForget': (request) => store.change((projection) => projection.previewForget(request)),
      'store.forget': (request) => store.forget(request),
      'store.cursors': () => read(readCursors),
      'store.settings': () => read(readSettings),
      'store.find': ({ table, key }) => read((connection) => findRow(connection, table, key)),
      'store.provenance': (row) => read((connection) => traceRow(connection, row)),
      'store.export': (request) => {
        assertStaged(home, request.folder);
        return read((connection) => exportTables(connection, request));
      },
      'store.openQuery': (query) => queries.open(query).then(done),
      'store.readQuery': ({ id }) => queries.read(id),
      'store.stageQuery': ({ id }) => queries.stage(id),
      'store.closeQuery': ({ id }) => queries.close(id).then(done),
    },
    events: { 'event-log.changed': ({ received }) => received && catchUp() },
    resume: (service) => service === 'event-log' && catchUp(),
    async stop() {
      clearTimeout(retry);
      await queries.closeAll();
      await store.close();
    },
  };
});
