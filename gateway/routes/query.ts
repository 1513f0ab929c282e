import { randomUUID } from 'node:crypto';
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { Logger } from 'pino';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import type { Result } from '../../lib/contracts/index.ts';
import { queryFormat } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';
import { route, type Route } from '../route.ts';

const queryRequest = z.object({ sql: z.string(), format: queryFormat.default('arrow') });
type QueryRequest = z.output<typeof queryRequest>;
type Page = Result<'store.stageQuery'>;

const mediaTypeByFormat: Record<QueryRequest['format'], string> = {
  arrow: 'application/vnd.apache.arrow.stream',
  csv: 'text/csv; charset=utf-8',
  json: 'application/json',
  parquet: 'application/vnd.apache.parquet',
};

/** Each page overwrites the one before, since the system is slow to hand out fresh memory. */
function createPageReader(): (page: Page) => Buffer {
  let buffer = Buffer.alloc(0);
  return (page) => {
    if ('base64' in page) return Buffer.from(page.base64, 'base64');
    const file = openSync(page.stagedFile, 'r');
    try {
      const { size } = fstatSync(file);
      if (buffer.length < size) buffer = Buffer.alloc(size);
      if (readSync(file, buffer, 0, size, 0) < size)
        throw new Error('A staged page could not be read whole.');
      return buffer.subarray(0, size);
    } finally {
      closeSync(file);
    }
  };
}

export function queryRoute(bus: Bus, log: Logger): Route {
  /** The store works one page ahead of what the socket has taken, so a slow client slows the query. */
  async function sendPages(id: string, mediaType: string, response: ServerResponse): Promise<void> {
    let page: Page = await bus.call('store.readQuery', { id });
    response.writeHead(200, { 'content-type': mediaType });
    const readPage = createPageReader();
    for (;;) {
      const bytes = readPage(page);
      if (page.done) return void response.end(bytes);
      const written = new Promise<void>((resolve, reject) =>
        response.write(bytes, (error) => (error ? reject(error) : resolve())),
      );
      [page] = await Promise.all([bus.call('store.stageQuery', { id }), written]);
    }
  }

  async function answerQuery({ sql, format }: QueryRequest, response: ServerResponse): Promise<void> {
    if (response.closed) return;
    const id = randomUUID();
    const clientLeft = new Promise((resolve) => response.once('close', resolve));
    const sent = bus
      .call('store.openQuery', { id, sql, format })
      .then(() => sendPages(id, mediaTypeByFormat[format], response));
    try {
      await Promise.race([sent, clientLeft]);
    } catch (error) {
      if (!response.headersSent) throw error;
      // Arrow readers accept a stream that stops between batches, so the failure must show in HTTP itself.
      response.destroy();
    } finally {
      // Only the kind: DuckDB's messages quote the person's data.
      sent.catch((error: unknown) =>
        log.warn({ kind: error instanceof ShenasError ? error.kind : 'cut' }, 'query unfinished'),
      );
      bus
        .call('store.closeQuery', { id })
        .catch((error: unknown) => log.warn({ err: error }, 'query left open'));
    }
  }

  return route(
    {
      method: 'POST',
      path: '/api/query',
      operationId: 'query',
      summary: 'Answer a single SELECT as an Arrow IPC stream, or in another format',
      allowsReadOnly: true,
      body: queryRequest,
      streams: Object.values(mediaTypeByFormat),
    },
    async ({ body, outgoing }) => {
      await answerQuery(body, outgoing);
      return RESPONSE_ALREADY_SENT;
    },
  );
}
