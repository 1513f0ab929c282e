import { InputError } from '../input-error.ts';
import type { Row } from '../pipe.ts';
import { addressOf, HttpError } from './errors.ts';
import { parseJson, stringifyJson } from './json.ts';
import { backoffMs, passingStatuses, retryAfterMs } from './retry.ts';

type HeaderValues = Record<string, string>;
export type Query = Record<string, string | number | bigint | boolean | null | undefined>;

export interface ClientOptions {
  /** Paths are added to it, with or without a leading slash. */
  baseUrl: string;
  /** Sent to the origin of `baseUrl` only. A function is asked before each attempt. */
  headers?: HeaderValues | (() => HeaderValues | Promise<HeaderValues>);
  /** Called once after a 401, before the request is made again. It must use another client than this. */
  refresh?(): Promise<void>;
  /** For a source that throttles with another status than 429. */
  isThrottled?(status: number, body: string): boolean;
  /** Attempts after the first. Default 4. */
  retries?: number;
  /** A longer Retry-After fails the request instead. Default 120,000. */
  maxWaitMs?: number;
  fetch?: typeof fetch;
  sleep?(ms: number): Promise<void>;
}

export interface RequestOptions {
  method?: string;
  query?: Query;
  headers?: HeaderValues;
  /** Sent as a form if it is URLSearchParams, else as JSON. */
  body?: unknown;
  /** Whether it is safe to send twice. Default: only for GET and HEAD. */
  retry?: boolean;
}

export interface Reply<Body> {
  /** Null for an empty answer. */
  body: Body;
  status: number;
  headers: Headers;
  url: string;
}

export interface JsonClient {
  get<Body = Row[]>(path: string, query?: Query): Promise<Body>;
  post<Body = Row>(path: string, body: unknown, options?: RequestOptions): Promise<Body>;
  request<Body = unknown>(path: string, options?: RequestOptions): Promise<Reply<Body>>;
}

/** A JSON client that rides out throttling and passing faults, and explains the rest. */
export function createClient(client: ClientOptions): JsonClient {
  const { retries = 4, maxWaitMs = 120_000, sleep = pause } = client;
  const base = new URL(client.baseUrl);
  let refreshing: Promise<void> | undefined;

  async function send(url: URL, method: string, options: RequestOptions): Promise<[Response, string]> {
    const own = typeof client.headers === 'function' ? await client.headers() : client.headers;
    const headers = new Headers({ accept: 'application/json' });
    let body: string | URLSearchParams | undefined;
    if (options.body instanceof URLSearchParams) body = options.body;
    else if (options.body !== undefined) {
      body = stringifyJson(options.body);
      headers.set('content-type', 'application/json');
    }
    const given = { ...(url.origin === base.origin ? own : {}), ...options.headers };
    for (const [name, value] of Object.entries(given)) headers.set(name, value);
    try {
      const response = await (client.fetch ?? fetch)(url, { method, headers, body });
      return [response, await response.text()];
    } catch (error) {
      // As in any fetch, a TypeError is the network's fault.
      if (!(error instanceof TypeError)) throw error;
      const cause = error.cause instanceof Error ? error.cause.message : error.message;
      throw new Unreachable(
        `${addressOf(url)} did not answer (${cause})`,
        'Check the connection and sync again',
      );
    }
  }

  async function request<Body>(path: string, options: RequestOptions = {}): Promise<Reply<Body>> {
    const url = pathToUrl(base, path, options.query);
    const method = options.method?.toUpperCase() ?? 'GET';
    const allowed = (options.retry ?? (method === 'GET' || method === 'HEAD')) ? retries : 0;
    let mayRefresh = url.origin === base.origin;
    for (let attempt = 0; ; attempt++) {
      const answer = await send(url, method, options).catch((error: unknown) => {
        if (!(error instanceof Unreachable) || attempt >= allowed) throw error;
      });
      if (!answer) {
        await sleep(backoffMs(attempt));
        continue;
      }
      const [{ ok, status, headers, url: reached }, text] = answer;
      const throttled = status === 429 || (client.isThrottled?.(status, text) ?? false);
      if (ok && !throttled) {
        return { body: textToBody(url, text) as Body, status, headers, url: reached || url.href };
      }
      if (status === 401 && mayRefresh && client.refresh) {
        mayRefresh = false;
        // Shared, since a refresh token is often good for one use.
        await (refreshing ??= client.refresh().finally(() => (refreshing = undefined)));
        continue;
      }
      if (attempt >= allowed || !(throttled || passingStatuses.has(status))) {
        throw new HttpError(url, status, text, throttled);
      }
      const asked = retryAfterMs(headers);
      if (asked !== undefined && asked > maxWaitMs) {
        const problem = `${addressOf(url)} answered ${status} and asks for a pause of ${Math.ceil(asked / 1000)} s`;
        throw new InputError(problem, 'Sync again after that');
      }
      await sleep(asked ?? backoffMs(attempt));
    }
  }

  return {
    request,
    get: async <Body>(path: string, query?: Query) => (await request<Body>(path, { query })).body,
    post: async <Body>(path: string, body: unknown, options?: RequestOptions) =>
      (await request<Body>(path, { method: 'POST', ...options, body })).body,
  };
}

class Unreachable extends InputError {}

function pause(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

function pathToUrl(base: URL, path: string, query: Query = {}): URL {
  const folder = base.origin + base.pathname.replace(/\/$/, '');
  const relative = path === '' ? base : `${folder}/${path.replace(/^\//, '')}`;
  const url = new URL(/^https?:\/\//i.test(path) ? path : relative);
  for (const [name, value] of Object.entries(query))
    if (value != null) url.searchParams.set(name, `${value}`);
  return url;
}

function textToBody(url: URL, text: string): unknown {
  if (text.trim() === '') return null;
  try {
    return parseJson(text);
  } catch {
    throw new InputError(
      `${addressOf(url)} answered with something other than JSON`,
      "Sync again later; if it goes on, the service has changed, so tell the pipe's author",
    );
  }
}
