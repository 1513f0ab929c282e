import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { createQueries } from '../../services/store/query/index.ts';

/** A database locked as the store locks its own, with a count of the connections that queries hold. */
export async function openDatabase(t, limits = {}) {
  const stagingFolder = mkdtempSync(join(tmpdir(), 'shenas-query-'));
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const owner = await instance.connect();
  await owner.run(`
    SET GLOBAL TimeZone = 'UTC';
    SET allowed_directories = ['${stagingFolder}'];
    SET enable_external_access = false;
    CREATE SCHEMA metrics; CREATE SCHEMA raw; CREATE SCHEMA internal;
    CREATE TABLE metrics.daily AS SELECT DATE '2026-01-02' AS date, 'steps' AS metric, 9000::DOUBLE AS value;
    CREATE TABLE internal.cursors AS SELECT 1 AS seq;
    CREATE TABLE hidden AS SELECT 1 AS seq;`);
  const held = new Set();
  async function connect() {
    const connection = await instance.connect();
    const disconnect = connection.closeSync.bind(connection);
    held.add(connection);
    connection.closeSync = () => {
      held.delete(connection);
      disconnect();
    };
    return connection;
  }
  const queries = createQueries({ connect, stagingFolder, limits });
  t.after(async () => {
    await queries.closeAll();
    owner.closeSync();
    instance.closeSync();
    rmSync(stagingFolder, { recursive: true, force: true });
  });

  async function pages(sql, format) {
    const id = randomUUID();
    await queries.open({ id, sql, format });
    const all = [await queries.read(id)];
    while (!all.at(-1).done) all.push(await queries.read(id));
    return all.map(({ base64 }) => base64);
  }
  const bytes = async (sql, format) =>
    Buffer.concat((await pages(sql, format)).map((page) => Buffer.from(page, 'base64')));
  const json = async (sql) => JSON.parse(await bytes(sql, 'json'));
  return { queries, owner, stagingFolder, held, pages, bytes, json };
}

export async function until(condition) {
  const deadline = Date.now() + 15_000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}
