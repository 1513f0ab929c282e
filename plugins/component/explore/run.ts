import { arrowToResult } from '@shenas/sdk/arrow';
import { errorToMessage, loadResult, type Host, type QueryResult } from '@shenas/sdk/browser';
import type { ReactiveControllerHost } from 'lit';

export type Format = 'arrow' | 'csv' | 'parquet';

/** For a ui that gives only rows. */
const mostRowObjects = 100_000;
const quickMs = 500;

/** The query in hand: at most one runs, and a new one stops it. */
export class Run {
  sql = '';
  result: QueryResult | undefined;
  problem: string | undefined;
  ms = 0;
  trace: string | null | undefined;
  /** Data has changed since, and the query is too slow to repeat unasked. */
  isStale = false;
  #running: AbortController | undefined;
  #isDueAgain = false;
  readonly #page: ReactiveControllerHost & { host: Host };

  constructor(page: ReactiveControllerHost & { host: Host }) {
    this.#page = page;
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  /** An empty query clears the result. */
  async start(sql: string): Promise<void> {
    this.#running?.abort();
    if (sql !== this.sql) this.result = undefined;
    const running = sql ? new AbortController() : undefined;
    Object.assign(this, { sql, problem: undefined, isStale: false });
    [this.#running, this.#isDueAgain] = [running, false];
    this.#page.requestUpdate();
    if (!running) return;
    const startedAt = performance.now();
    const outcome = await fetchResult(this.#page.host, sql, running.signal).catch((error: unknown) => ({
      result: undefined,
      problem: errorToMessage(error),
    }));
    if (running !== this.#running) return;
    Object.assign(this, outcome, { ms: performance.now() - startedAt });
    this.#running = undefined;
    this.#page.requestUpdate();
    if (this.#isDueAgain) this.dataChanged();
  }

  stop(): void {
    this.#running?.abort(new Error('The query was stopped.'));
  }

  dataChanged(): void {
    if (this.isRunning) this.#isDueAgain = true;
    else if (this.ms < quickMs && this.result) void this.start(this.sql);
    else this.isStale = true;
    this.#page.requestUpdate();
  }
}

async function fetchResult(
  host: Host,
  sql: string,
  signal: AbortSignal,
): Promise<{ result: QueryResult; trace?: string | null }> {
  if (!host.fetch) return { result: await loadResult(host, sql, { limit: mostRowObjects, signal }) };
  const { bytes, trace } = await fetchAnswer(host, { sql, format: 'arrow' }, signal);
  return { result: arrowToResult(bytes), trace };
}

export async function fetchAnswer(
  host: Host,
  body: { sql: string; format: Format },
  signal?: AbortSignal,
): Promise<{ bytes: Uint8Array<ArrayBuffer>; trace: string | null }> {
  if (!host.fetch) throw new Error('This ui cannot fetch files. Use "shenasctl query --format".');
  const response = await host.fetch('/api/query', { method: 'POST', body, signal });
  try {
    return { bytes: new Uint8Array(await response.arrayBuffer()), trace: response.headers.get('x-trace-id') };
  } catch (cause) {
    signal?.throwIfAborted();
    const advice =
      'A later row may have failed, or the result is too large. "shenasctl query" gives the reason.';
    throw new Error(`The answer broke off. ${advice}`, { cause });
  }
}
