/** HTTP to a host that is not trusted: no redirect is followed, and no answer is read past its limit. */
import { lookup } from 'node:dns';
import http from 'node:http';
import https from 'node:https';
import { isIP, type LookupFunction } from 'node:net';
import { hasCode, messageOf, ShenasError } from '../errors.ts';

export interface HttpRequest {
  method: 'GET' | 'POST';
  path: string;
  body: Buffer;
  /** Called for each try, since a signature is good for one. */
  authorize?: () => string;
  answerBytes: number;
  timeoutMs: number;
  signal: AbortSignal;
}

export interface HttpAnswer {
  status: number;
  body: Buffer;
}

export interface Connection {
  url: URL;
  request(request: HttpRequest): Promise<HttpAnswer>;
  close(): void;
}

/** Under the time for which a coordinator keeps an idle connection. */
const idleMs = 70_000;

export function createConnection(address: string, confineTo: string | undefined): Connection {
  const url = parseUrl(address);
  const transport = url.protocol === 'https:' ? https : http;
  const confinement = confineTo ? { localAddress: confineTo, lookup: lookupOnly(confineTo) } : {};
  const agent = new transport.Agent({
    keepAlive: true,
    keepAliveMsecs: idleMs,
    timeout: idleMs,
    ...confinement,
  });
  const literal = url.hostname.replace(/^\[|\]$/g, '');

  async function exchange(request: HttpRequest, signal: AbortSignal): Promise<HttpAnswer> {
    const { method, path, body, authorize, answerBytes } = request;
    const target = `${url.origin}${url.pathname.replace(/\/+$/, '')}${path}`;
    const headers = authorize ? { authorization: authorize() } : {};
    const outgoing = transport.request(target, { agent, method, headers, signal });
    let incoming: http.IncomingMessage;
    try {
      incoming = await new Promise((resolve, reject) => {
        outgoing.on('response', resolve).on('error', reject);
        outgoing.on('close', () => reject(new Error('the connection closed'))).end(body);
      });
    } catch (error) {
      // The other side may close a kept connection just as it is used again.
      const wasStale = outgoing.reusedSocket && (hasCode(error, 'ECONNRESET') || hasCode(error, 'EPIPE'));
      if (wasStale && !signal.aborted) return exchange(request, signal);
      throw error;
    }
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of incoming) {
      bytes += chunk.length;
      if (bytes > answerBytes) throw new Error(`its answer is over ${answerBytes} bytes`);
      chunks.push(chunk);
    }
    return { status: incoming.statusCode ?? 0, body: Buffer.concat(chunks) };
  }

  return {
    url,
    async request(request) {
      const timeout = AbortSignal.timeout(request.timeoutMs);
      try {
        // An address in the URL is dialled without a lookup.
        if (confineTo && isIP(literal) && literal !== confineTo) throw outside(confineTo);
        return await exchange(request, AbortSignal.any([request.signal, timeout]));
      } catch (error) {
        const cause = timeout.aborted ? 'no answer in time' : messageOf(error);
        const message = `Cannot reach the coordinator at ${url.origin} (${cause}). Check its URL and the network.`;
        throw new ShenasError('unavailable', message, { cause: error });
      }
    },
    close: () => agent.destroy(),
  };
}

function parseUrl(address: string): URL {
  const url = URL.parse(address);
  if (url && /^https?:$/.test(url.protocol) && !(url.username || url.password || url.search || url.hash))
    return url;
  const cure = 'Give one such as https://example.org:7281, with no password or query.';
  throw new ShenasError('invalid', `That is not the http or https URL of a coordinator. ${cure}`);
}

function lookupOnly(address: string): LookupFunction {
  const family = isIP(address);
  return (hostname, options, done) =>
    lookup(hostname, { all: true }, (error, found) => {
      if (error || !found.some((one) => one.address === address)) done(error ?? outside(address), '');
      else done(null, options.all ? [{ address, family }] : address, family);
    });
}

function outside(address: string): Error {
  return new Error(`SHENAS_MESH_HOST confines this device to ${address}`);
}
