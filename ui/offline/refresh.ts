import type { Backend } from '../api.ts';
import { copyTables } from './copy-tables.ts';
import { dropCaches, keepFiles, type OfflineFiles } from './kept-files.ts';
import { readIndex, storedKeys, writeCopy, type CopyIndex } from './storage.ts';

const rememberedRoutes = ['/api/access', '/api/devices', '/api/plugins', '/api/plugins/stopped'];

/**
 * Brings the stored copy to the gateway's cursor. If an event lands meanwhile,
 * the earlier copy stays: tables from before and after it would not agree with one another.
 */
export async function refreshCopy(
  api: Backend,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<void> {
  const get = async <Answer>(path: string): Promise<Answer> => (await api.fetch(path, { signal })).json();
  const readCursor = async (): Promise<string> => JSON.stringify(await get('/api/cursor'));
  const select = async (sql: string): Promise<Uint8Array> => {
    const response = await api.fetch('/api/query', { method: 'POST', body: { sql }, signal });
    return new Uint8Array(await response.arrayBuffer());
  };

  const [earlier, checkedAt] = [await readIndex(), Date.now()];
  const [cursor, files] = await Promise.all([readCursor(), get<OfflineFiles>('/api/offline-files')]);
  await keepFiles(files, signal);
  const isCurrent = earlier?.cursor === cursor;
  const { tables, newParts } = isCurrent
    ? { tables: earlier.tables, newParts: new Map() }
    : await copyTables(select, new Set(await storedKeys()), onProgress);
  const answers = { ...earlier?.answers };
  if (!isCurrent || earlier.revision !== files.revision) {
    for (const path of rememberedRoutes) answers[path] = await get(path);
    if ((await readCursor()) !== cursor) return;
  }
  signal.throwIfAborted();
  const { revision, engine } = files;
  const index: CopyIndex = { format: 1, cursor, checkedAt, tables, revision, engine, answers };
  await writeCopy(index, newParts);
  // Only now: the earlier copy needed its own engine.
  await dropCaches(revision);
}
