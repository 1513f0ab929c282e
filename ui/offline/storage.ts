/** The copy as it lies in IndexedDB: an index, the parts that it names, and the check-ins that wait. */
import { createStore, delMany, get, keys, setMany, update } from 'idb-keyval';

export interface Column {
  name: string;
  type: string;
}

export interface CopiedTable {
  schema: string;
  name: string;
  columns: Column[];
  /** The keys of its parts, each an Arrow IPC stream. A key changes with the part's rows. */
  parts: string[];
}

export interface CopyIndex {
  format: 1;
  cursor: string;
  /** When the gateway last had this cursor, in ms. */
  checkedAt: number;
  tables: CopiedTable[];
  /** Of the dashboard's files. */
  revision: string;
  engine: { worker: string; module: string };
  /** The last answers of the routes that the shell and the data pages need, by path. */
  answers: Record<string, unknown>;
}

/** A request that is kept until the gateway has taken it. */
export interface Waiting {
  format: 1;
  once: string;
  method: 'POST' | 'PUT';
  path: string;
  body: { date?: string; text?: string | null; mood?: number | null; tags?: string[]; value?: number };
  /** Why the gateway would not take it. */
  refusal?: string;
}

const store = createStore('shenas-offline', 'copy');
const [indexKey, waitingKey] = ['index', 'waiting'];

/** One tab at a time changes the copy, or reads the whole of it. */
export function exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
  return navigator.locks.request('shenas-offline', work);
}

/** A copy in another format is made anew from the gateway. */
export async function readIndex(): Promise<CopyIndex | undefined> {
  const index = await get<CopyIndex>(indexKey, store);
  return index?.format === 1 ? index : undefined;
}

export async function readPart(key: string): Promise<Uint8Array> {
  const bytes = await get<Uint8Array>(key, store);
  if (!bytes)
    throw new Error('The browser has dropped a part of the offline copy. Turn it off and on again.');
  return bytes;
}

export function storedKeys(): Promise<string[]> {
  return keys<string>(store);
}

/** The index and its new parts are written in one transaction, so a copy is never half of two. */
export async function writeCopy(index: CopyIndex, newParts: Map<string, Uint8Array>): Promise<void> {
  await setMany([...newParts, [indexKey, index]], store);
  await keepOnly([indexKey, waitingKey, ...index.tables.flatMap(({ parts }) => parts)]);
}

export function clearStorage({ keepsWaiting }: { keepsWaiting: boolean }): Promise<void> {
  return keepOnly(keepsWaiting ? [waitingKey] : []);
}

async function keepOnly(wanted: string[]): Promise<void> {
  await delMany([...new Set(await storedKeys()).difference(new Set(wanted))], store);
}

export async function readWaiting(): Promise<Waiting[]> {
  return (await get<Waiting[]>(waitingKey, store)) ?? [];
}

export function changeWaiting(change: (waiting: Waiting[]) => Waiting[]): Promise<void> {
  return update<Waiting[]>(waitingKey, (waiting = []) => change(waiting), store);
}
