import { arrowToRows } from '@shenas/sdk/arrow';
import type { DateRange, Host, HostEvents, QueryRow, RequestOptions } from '@shenas/sdk/browser';
import type { Backend } from './api.ts';

const rangeKey = 'shenas.range-days';
const defaultDays = 90;
const burstMs = 400;

export type Change = Exclude<keyof HostEvents, 'range'>;

/** The one host that all components share. */
export class ShellHost implements Host {
  range: DateRange = storedRange();
  readonly #api: Backend;
  readonly #events = new EventTarget();
  readonly #pendingChanges = new Set<string>();

  constructor(api: Backend) {
    this.#api = api;
  }

  async query<Row = QueryRow>(sql: string, signal?: AbortSignal): Promise<Row[]> {
    const response = await this.#api.fetch('/api/query', { method: 'POST', body: { sql }, signal });
    return arrowToRows(new Uint8Array(await response.arrayBuffer())) as Row[];
  }

  async request<Answer>(path: string, options?: RequestOptions): Promise<Answer> {
    const response = await this.#api.fetch(path, options);
    return JSON.parse((await response.text()) || 'null');
  }

  fetch(path: string, options?: RequestOptions): Promise<Response> {
    return this.#api.fetch(path, options);
  }

  async upload<Answer>(path: string, file: Blob, onProgress: (share: number) => void): Promise<Answer> {
    return JSON.parse(await this.#api.upload(path, file, onProgress));
  }

  subscribe<Name extends keyof HostEvents>(
    name: Name,
    listener: (detail: HostEvents[Name]) => void,
    signal: AbortSignal,
  ): void {
    this.#events.addEventListener(
      name,
      (event) => listener((event as CustomEvent<HostEvents[Name]>).detail),
      { signal },
    );
  }

  setRange(range: DateRange): void {
    this.range = range;
    localStorage.setItem(rangeKey, String(range.days ?? 'all'));
    this.#events.dispatchEvent(new CustomEvent('range', { detail: range }));
  }

  /** One import writes several tables in a row; the components hear of them together. */
  announceChange(name: Change): void {
    if (this.#pendingChanges.has(name)) return;
    this.#pendingChanges.add(name);
    setTimeout(() => {
      this.#pendingChanges.delete(name);
      this.#events.dispatchEvent(new Event(name));
    }, burstMs);
  }
}

function storedRange(): DateRange {
  const stored = localStorage.getItem(rangeKey);
  return { days: stored === 'all' ? null : Number(stored) || defaultDays };
}
