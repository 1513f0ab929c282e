/** A pipe's requests, made by the service. The address that is checked is the one that is connected to. */
import { lookup as systemLookup } from 'node:dns/promises';
import * as http from 'node:http';
import * as https from 'node:https';
import type { LookupFunction } from 'node:net';
import type { z } from 'zod';
import { InputError } from '../../../lib/sdk/input-error.ts';
import type { httpRequest } from '../sandbox/protocol.ts';
import { readBody } from './body.ts';
import { admit, type Reach } from './reach.ts';

type HeaderList = [string, string][];

export interface HttpHead {
  status: number;
  statusText: string;
  headers: HeaderList;
  url: string;
  redirected: boolean;
}

export interface PipeFetch {
  /** An InputError is a refusal; any other error is the network's. */
  fetch(request: z.infer<typeof httpRequest>, body?: Uint8Array): Promise<HttpHead & { body: Buffer }>;
  close(): void;
}

export interface FetchSettings {
  maxBodyBytes?: number;
  /** For a request with all its redirects and its body. */
  timeoutMs?: number;
  resolve?(hostname: string): Promise<{ address: string; family: number }[]>;
}

interface Hop {
  url: URL;
  method: string;
  headers: HeaderList;
  body: Uint8Array | undefined;
}

const maxRedirects = 10;
const methods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS', 'PROPFIND', 'REPORT', 'QUERY'];
/** With these a pipe could address another site behind the same server, or hide one request in another. */
const transportHeader =
  /^(host|connection|keep-alive|content-length|transfer-encoding|te|trailer|upgrade|expect)$/i;
/** A key can travel under any name, so all others are dropped on the way to another origin. */
const harmlessHeader = /^(accept|accept-language|user-agent)$/i;
const tellAuthor = "Report this to the pipe's author";

export function createFetchForPipe(reach: Reach, settings: FetchSettings = {}): PipeFetch {
  const { maxBodyBytes = 64 * 2 ** 20, timeoutMs = 60_000 } = settings;
  const resolve = settings.resolve ?? ((hostname) => systemLookup(hostname, { all: true }));
  const plain = new http.Agent({ keepAlive: true, timeout: 4_000 });
  const secure = new https.Agent({ keepAlive: true, timeout: 4_000 });
  const closing = new AbortController();

  function lookupOf(isAllowed: (address: string) => boolean): LookupFunction {
    return (hostname, { all }, done) =>
      void resolve(hostname).then(
        (found) => {
          const [first] = found;
          if (!first || !found.every(({ address }) => isAllowed(address))) {
            const problem = `${hostname} leads to a private or local address, which the pipe may not call`;
            done(new InputError(problem, "Check this network's DNS; if it is right, remove the pipe"), '');
          } else if (all) done(null, found);
          else done(null, first.address, first.family);
        },
        (error: Error) => done(error, ''),
      );
  }

  function send({ url, method, headers, body }: Hop, signal: AbortSignal): Promise<http.IncomingMessage> {
    const lookup = lookupOf(admit(reach, url));
    const sent = new Headers(headers.filter(([name]) => !transportHeader.test(name)));
    sent.set('accept-encoding', 'gzip, deflate, br');
    if (!sent.has('accept')) sent.set('accept', '*/*');
    if (!sent.has('user-agent')) sent.set('user-agent', 'shenas');
    if (body) sent.set('content-length', `${body.length}`);
    const [client, agent] = url.protocol === 'http:' ? [http, plain] : [https, secure];
    return new Promise((answered, failed) => {
      const request = client.request(url, {
        method,
        headers: Object.fromEntries(sent),
        agent,
        lookup,
        signal,
      });
      request.on('response', answered).on('error', failed);
      request.on('close', () => failed(new Error('the connection closed'))).end(body);
    });
  }

  async function follow(first: Hop, redirect: string, signal: AbortSignal): ReturnType<PipeFetch['fetch']> {
    for (let hop = first, redirects = 0; ; redirects++) {
      const response = await send(hop, signal);
      const { statusCode: status = 0, statusMessage: statusText = '', headers } = response;
      if (redirect === 'manual' || !headers.location || ![301, 302, 303, 307, 308].includes(status)) {
        const body = await readBody(response, maxBodyBytes);
        return {
          status,
          statusText,
          headers: headersOf(response),
          url: hop.url.href,
          redirected: redirects > 0,
          body,
        };
      }
      response.destroy();
      if (redirect === 'error') throw new Error('unexpected redirect');
      if (redirects >= maxRedirects)
        throw new InputError(`${first.url.host} redirects without end`, tellAuthor);
      hop = redirected(hop, status, new URL(headers.location, hop.url));
    }
  }

  return {
    async fetch({ url, method, headers, redirect }, body) {
      if (!methods.includes(method)) throw new InputError(`A pipe may not send ${method}`, tellAuthor);
      const timeout = AbortSignal.timeout(timeoutMs);
      const first = { url: new URL(url), method, headers, body: body?.length ? body : undefined };
      return follow(first, redirect, AbortSignal.any([timeout, closing.signal])).catch((error: unknown) => {
        if (timeout.aborted) throw new Error(`no whole answer in ${timeoutMs / 1000} s`);
        // One error for each address tried, and no message of its own.
        throw error instanceof AggregateError ? error.errors[0] : error;
      });
    },
    close() {
      closing.abort();
      plain.destroy();
      secure.destroy();
    },
  };
}

function redirected(from: Hop, status: number, url: URL): Hop {
  const becomesGet = status === 303 ? from.method !== 'HEAD' : status < 303 && from.method === 'POST';
  const headers = becomesGet ? from.headers.filter(([name]) => !/^content-/i.test(name)) : from.headers;
  const hop = becomesGet ? { url, method: 'GET', headers, body: undefined } : { ...from, url };
  if (url.origin === from.url.origin) return hop;
  if (hop.body) {
    const problem = `${from.url.host} asks for a request's body, which may hold credentials, to go to ${url.host}`;
    throw new InputError(problem, tellAuthor);
  }
  return { ...hop, headers: headers.filter(([name]) => harmlessHeader.test(name)) };
}

function headersOf({ headersDistinct }: http.IncomingMessage): HeaderList {
  return Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): [string, string] => [name, value]),
  );
}
