/** Each helper yields a batch a page, and fails on a source that would be paged for ever. */
import type { Row } from '../pipe.ts';
import type { JsonClient, Query } from './client.ts';
import { stringifyJson } from './json.ts';

/** Bare rows go on until a page is empty: a short page may only mean that the source caps its size. */
export type Page<Item> = Item[] | { rows: Item[]; more?: boolean };

export interface PagingOptions {
  /** Default 100,000. */
  maxPages?: number;
}

export function offsetPages<Item = Row>(
  fetchPage: (offset: number) => Promise<Page<Item>>,
  { start = 0, ...options }: PagingOptions & { start?: number } = {},
): AsyncGenerator<Item[]> {
  return follow(start, options, async (offset) => {
    const { rows, more } = settle(await fetchPage(offset));
    return { rows, next: more ? offset + rows.length : null };
  });
}

export function numberedPages<Item = Row>(
  fetchPage: (page: number) => Promise<Page<Item>>,
  { start = 1, ...options }: PagingOptions & { start?: number } = {},
): AsyncGenerator<Item[]> {
  return follow(start, options, async (page) => {
    const { rows, more } = settle(await fetchPage(page));
    return { rows, next: more ? page + 1 : null };
  });
}

/** Ends when `next` is null, missing or empty. */
export function cursorPages<Item = Row, Token = string>(
  fetchPage: (token: Token | undefined) => Promise<{ rows: Item[]; next?: Token | null }>,
  { start, ...options }: PagingOptions & { start?: Token } = {},
): AsyncGenerator<Item[]> {
  return follow<Item, Token | undefined>(start, options, fetchPage);
}

/** Follows `Link: <...>; rel="next"`. `select` finds the rows in a body that is not itself the list. */
export function linkPages<Item = Row, Body = Item[]>(
  client: JsonClient,
  path: string,
  { query, select, ...options }: PagingOptions & { query?: Query; select?(body: Body): Item[] } = {},
): AsyncGenerator<Item[]> {
  let firstQuery = query;
  return follow(path, options, async (address) => {
    const { body, headers, url } = await client.request<Body>(address, { query: firstQuery });
    firstQuery = undefined;
    const next = nextLink(headers.get('link') ?? '');
    const rows = select ? select(body) : ((body ?? []) as Item[]);
    return { rows, next: next && new URL(next, url).href };
  });
}

function nextLink(header: string): string | undefined {
  for (const [, target, parameters = ''] of header.matchAll(/<([^>]*)>((?:"[^"]*"|[^<"])*)/g)) {
    const [, quoted, bare] = /;\s*rel\s*=\s*(?:"([^"]*)"|([^\s;,]+))/i.exec(parameters) ?? [];
    if ((quoted ?? bare ?? '').toLowerCase().split(/\s+/).includes('next')) return target;
  }
  return undefined;
}

function settle<Item>(page: Page<Item>): { rows: Item[]; more: boolean } {
  // Null is an answer with no body.
  const { rows, more } = Array.isArray(page) || page === null ? { rows: page ?? [], more: undefined } : page;
  return { rows, more: more ?? rows?.length > 0 };
}

async function* follow<Item, Place>(
  start: Place,
  { maxPages = 100_000 }: PagingOptions,
  fetchPage: (place: Place) => Promise<{ rows: Item[]; next?: Place | null }>,
): AsyncGenerator<Item[]> {
  const visited = new Set<string>();
  let outlineBefore: string | undefined;
  for (let place = start; ;) {
    if (visited.size >= maxPages) throw new Error(`the source gave more than ${maxPages} pages`);
    visited.add(stringifyJson(place));
    const { rows, next } = await fetchPage(place);
    if (!Array.isArray(rows)) throw new Error('a page has no list of rows');
    if (rows.length > 0) {
      const outline = stringifyJson([rows.length, rows[0], rows[rows.length >> 1], rows.at(-1)]);
      if (outline === outlineBefore)
        throw new Error('the source gave the same page twice, so it ignores the paging');
      outlineBefore = outline;
      yield rows;
    }
    if (next == null || next === '') return;
    if (visited.has(stringifyJson(next)))
      throw new Error('the source leads back to a page that it has given');
    place = next;
  }
}
