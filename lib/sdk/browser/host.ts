/**
 * Dates are `YYYY-MM-DD` and timestamps ISO 8601. Decimals are strings, and so are
 * integers too large for a number, so that no digit is lost.
 */
export type QueryValue = string | number | boolean | null | QueryValue[];
export type QueryRow = Record<string, QueryValue>;

/** The span of time that the person chose, counted back from the latest data. Null is all of it. */
export interface DateRange {
  days: number | null;
  /** The last day, when the person has stepped back from the latest. */
  end?: string;
}

export interface HostEvents {
  /** Stored data may have changed. A burst of writes is reported a few times at most. */
  data: undefined;
  /** The devices, or a peer's path or progress, may have changed. */
  mesh: undefined;
  /** Who takes part, the shared weights, the rounds or the privacy budget may have changed. */
  learning: undefined;
  /** A plugin or a trusted key may have come, gone or changed. */
  plugins: undefined;
  /** A sync, an import or a watched folder may have begun, ended or changed. */
  sources: undefined;
  range: DateRange;
}

export interface RequestOptions {
  method?: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
  /** Sent as JSON. */
  body?: unknown;
  signal?: AbortSignal;
}

/** What the shell sets as the `host` property of a component's element, before attaching it. */
export interface Host {
  /** Runs one SELECT. */
  query<Row = QueryRow>(sql: string, signal?: AbortSignal): Promise<Row[]>;
  /** Calls a JSON route under `/api/`, and rejects with the gateway's message. */
  request<Answer>(path: string, options?: RequestOptions): Promise<Answer>;
  /** Calls a route and gives its answer as it came, such as a large result or a file. Not every ui has it. */
  fetch?(path: string, options?: RequestOptions): Promise<Response>;
  /** Posts a file's bytes, reporting the share sent, from 0 to 1. */
  upload<Answer>(path: string, file: Blob, onProgress: (share: number) => void): Promise<Answer>;
  /** Listens until the signal aborts. */
  subscribe<Name extends keyof HostEvents>(
    name: Name,
    listener: (detail: HostEvents[Name]) => void,
    signal: AbortSignal,
  ): void;
  readonly range: DateRange;
  setRange(range: DateRange): void;
}
