import { renameSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { syncFolder } from '../../lib/durable-file.ts';
import { createSerial } from '../../lib/serial.ts';
import { readCursors } from './apply.ts';
import { openDatabase, type Database } from './database.ts';
import { Projection, type ProjectionParts } from './projection.ts';

export interface Store {
  /** Gives the work the projection to itself. */
  change<T>(work: (projection: Projection) => Promise<T>): Promise<T>;
  /** A connection for reading, which the caller closes. */
  connect(): Promise<DuckDBConnection>;
  /** Fills a new file from the log. The old one serves until the new one is whole. */
  rebuild(closeReaders: () => Promise<void>): Promise<number>;
  close(): Promise<void>;
}

export interface StoreParts extends ProjectionParts {
  databaseFile: string;
  logFolder: string;
}

interface Opened {
  database: Database;
  projection: Projection;
  applied: number;
}

export async function openStore(parts: StoreParts): Promise<Store> {
  const { databaseFile } = parts;
  const serial = createSerial();

  async function open(path: string): Promise<Opened> {
    const database = await openDatabase(path, [parts.stagingFolder, parts.logFolder]);
    const projection = new Projection(database.writer, parts);
    try {
      return { database, projection, applied: await projection.catchUp() };
    } catch (error) {
      database.close();
      throw error;
    }
  }

  let current = open(databaseFile);
  await current;

  async function rebuild(closeReaders: () => Promise<void>): Promise<number> {
    const old = await current;
    // Refuses when the log has lost events, of which the old database may hold the only copy.
    await parts.log.read(await readCursors(old.database.writer).catch(() => ({})));
    const draftFile = `${databaseFile}.rebuild`;
    for (const path of [draftFile, `${draftFile}.wal`]) rmSync(path, { force: true });
    const draft = await open(draftFile);
    await draft.database.writer.run('CHECKPOINT');
    draft.database.close();
    const readersClosed = closeReaders();
    current = readersClosed.then(() => {
      old.database.close();
      rmSync(`${databaseFile}.wal`, { force: true });
      renameSync(draftFile, databaseFile);
      syncFolder(dirname(databaseFile));
      return open(databaseFile);
    });
    await current;
    return draft.applied;
  }

  return {
    change: (work) => serial(async () => work((await current).projection)),
    connect: async () => (await current).database.connect(),
    rebuild: (closeReaders) => serial(() => rebuild(closeReaders)),
    close: () => serial(async () => (await current).database.close()),
  };
}
