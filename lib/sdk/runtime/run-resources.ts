/** Runs a pipe's resources. The sandbox and the test harness share it, so a test sees what the host would store. */
import { hash } from 'node:crypto';
import type { ColumnType, Resource } from '../pipe.ts';
import { trackCursor, type CursorValue } from './cursor.ts';
import type { Declaration } from './encoder.ts';
import { InferredRows } from './inferred-rows.ts';
import { pathToColumn, validName } from './names.ts';
import { PlainRows } from './plain-rows.ts';

/** Where a resource has got to. */
export interface Bookmark {
  cursor?: CursorValue;
  state: Record<string, unknown>;
}

/** Describes the rows that were sent since the batch before. */
export interface Batch {
  name: string;
  mode: 'merge' | 'replace';
  key: string[];
  declared: Record<string, ColumnType>;
  inferred: Record<string, ColumnType>;
  bookmark: Bookmark;
}

export interface Sink {
  /** Whole lines of NDJSON. An empty text is a sign of life. */
  rows(lines: string): void;
  batch(batch: Batch): Promise<void>;
  note(message: string): void;
}

export interface RunSettings {
  input: 'files' | 'live';
  bookmarks: Record<string, Bookmark>;
}

/** The key of a resource that names none. */
export const contentKey = 'shenas_row_id';

const flushCharacters = 160 * 1024;
const flushMs = 1_000;
const columnTypes = ['text', 'integer', 'float', 'decimal', 'boolean', 'date', 'timestamp', 'list'];

export async function runResources(resources: Resource[], sink: Sink, settings: RunSettings): Promise<void> {
  if (!Array.isArray(resources)) throw new Error('its resources() does not return a list');
  const names = new Set<string>();
  for (const resource of resources) {
    const fault = faultOf(resource);
    if (fault) throw new Error(`its resource "${resource.name}" is declared wrongly: ${fault}`);
    if (names.has(resource.name)) throw new Error(`it has two resources named ${resource.name}`);
    names.add(resource.name);
  }
  for (const resource of resources) await runResource(resource, sink, settings);
}

function faultOf({ name, key = [], mode, columns = {}, cursor }: Resource): string | undefined {
  if (typeof name !== 'string' || !validName.test(name)) return 'a name takes only a-z, digits and _';
  if (!Array.isArray(key)) return "its key must be a list, such as ['id']";
  if (mode && !['merge', 'replace', 'append'].includes(mode))
    return 'the modes are merge, replace and append';
  if (mode === 'merge' && key.length === 0) return 'merge needs a key';
  if (cursor && typeof cursor.field !== 'string') return 'its cursor names no field';
  if (mode === 'replace' && cursor) return 'replace with a cursor would delete the older rows';
  const unknown = Object.values(columns).find((type) => !columnTypes.includes(type));
  return unknown && `"${unknown}" is none of ${columnTypes.join(', ')}`;
}

async function runResource(resource: Resource, sink: Sink, { input, bookmarks }: RunSettings): Promise<void> {
  const { name, infer = input === 'live' || !resource.columns } = resource;
  const declaration = declarationOf(resource, infer);
  const encoder = infer ? new InferredRows(declaration, sink.note) : new PlainRows(declaration);
  const addKey = declaration.key.length === 0 ? createContentKeys() : undefined;
  const saved = Object.hasOwn(bookmarks, name) ? bookmarks[name] : undefined;
  const cursor = resource.cursor && trackCursor(name, resource.cursor, saved?.cursor);
  const mode = resource.mode === 'replace' ? 'replace' : 'merge';
  let pending = '';
  let flushedAt = performance.now();

  function flush(): void {
    sink.rows(pending);
    pending = '';
    flushedAt = performance.now();
  }

  function endBatch(isEnd: boolean): Promise<void> {
    flush();
    return sink.batch({
      name,
      mode,
      key: addKey ? [contentKey] : declaration.key,
      declared: addKey ? { ...declaration.columns, [contentKey]: 'text' } : declaration.columns,
      inferred: encoder.inferred(),
      bookmark: { cursor: cursor?.reached(isEnd), state: JSON.parse(JSON.stringify(run.state)) },
    });
  }

  const run = {
    since: cursor?.since,
    state: structuredClone(saved?.state ?? {}),
    async checkpoint(): Promise<void> {
      if (mode === 'replace')
        throw new Error(`${name} replaces its table, so it cannot stop at a checkpoint`);
      // A file comes in whole or not at all.
      if (input === 'live') await endBatch(false);
    },
  };

  for await (const batch of resource.rows(run)) {
    for (const row of Array.isArray(batch) ? batch : [batch]) {
      const json = encoder.rowToJson(row);
      cursor?.see(row);
      pending += `${addKey ? addKey(json) : json}\n`;
      if (pending.length >= flushCharacters) flush();
    }
    if (performance.now() - flushedAt > flushMs) flush();
  }
  await endBatch(true);
}

function declarationOf({ name, key = [], columns = {} }: Resource, infer: boolean): Declaration {
  if (!infer) return { name, key, columns };
  const named = Object.entries(columns).map(([path, type]) => [pathToColumn(path), type]);
  return { name, key: key.map(pathToColumn), columns: Object.fromEntries(named) };
}

/** A row that is fetched again gets the same key, so it is not doubled. Equal rows of one run are numbered. */
function createContentKeys(): (json: string) => string {
  const countByDigest = new Map<string, number>();
  return (json) => {
    const digest = hash('sha256', json, 'base64url').slice(0, 20);
    const count = (countByDigest.get(digest) ?? 0) + 1;
    countByDigest.set(digest, count);
    return `{"${contentKey}":"${digest}.${count}"${json === '{}' ? '' : ','}${json.slice(1)}`;
  };
}
