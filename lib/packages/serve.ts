/** Serves a repository folder, and nothing else that may lie in it: only what its index accounts for. */
import { once } from 'node:events';
import { realpath } from 'node:fs/promises';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join, resolve } from 'node:path';
import { hasCode, messageOf, ShenasError } from '../errors.ts';
import { hostInUrl } from '../serving.ts';
import { toJsonBytes } from './json.ts';
import { indexPath, packument, withArchivesAt } from './layout.ts';
import { limits } from './limits.ts';
import { readIndex } from './repository.ts';
import { openSource, type Source } from './source.ts';

interface Answer {
  status: number;
  type: string;
  body: Buffer;
}

const archiveFile = /^-\/[a-z]+\/[a-z][\w.-]*\.tgz(\.sig)?$/;
const allowance = { bytes: limits.archiveBytes, ms: limits.downloadMs };
const json = 'application/json';

export async function serveRepository(
  folder: string,
  { host, port }: { host: string; port: number },
): Promise<{ url: string; server: Server }> {
  await readIndex(openSource(resolve(folder)));
  const source = withoutLinks(await realpath(folder));
  const server = createServer(async (request, response) => {
    const { status, type, body } = await answer(source, request).catch(() =>
      refusal(500, 'The repository cannot be read.'),
    );
    const headers = { 'content-type': type, 'content-length': body.length, 'cache-control': 'no-cache' };
    response.writeHead(status, { ...headers, 'x-content-type-options': 'nosniff' }).end(body);
  });
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const cure = hasCode(error, 'EADDRINUSE') ? 'Choose another with --port.' : 'Check --host and --port.';
    throw new ShenasError(
      'unavailable',
      `Cannot listen on ${host}, port ${port}: ${messageOf(error)}. ${cure}`,
    );
  }
  return { url: `http://${hostInUrl(host)}:${(server.address() as AddressInfo).port}/`, server };
}

async function answer(source: Source, { method, url = '', headers }: IncomingMessage): Promise<Answer> {
  if (method !== 'GET' && method !== 'HEAD') return refusal(405, 'This repository is read-only.');
  // npm writes the slash of a scoped name as %2f, and nothing else in a repository needs an escape.
  const path = url.replace(/\?.*/, '').slice(1).replace(/%2f/gi, '/').replace(/%40/g, '@') || indexPath;
  const isPackument = path !== indexPath && !archiveFile.test(path);
  const isKnown = !isPackument || (await readIndex(source)).some((one) => one.package === path);
  const body = isKnown ? await source.read(path, allowance) : null;
  if (!body) return refusal(404, 'Not found');
  if (!isPackument) return { status: 200, type: path.endsWith('.tgz') ? 'application/gzip' : json, body };
  const base = URL.parse(`http://${headers.host ?? ''}`);
  if (!base) return refusal(400, 'The request names no host.');
  const document = withArchivesAt(`${base.origin}/`, packument.parse(JSON.parse(body.toString())));
  return { status: 200, type: json, body: toJsonBytes(document) };
}

function withoutLinks(folder: string): Source {
  const { location, read } = openSource(folder);
  return {
    location,
    async read(path, limit) {
      const real = await realpath(join(folder, path)).catch(() => null);
      return real === join(folder, path) ? read(path, limit) : null;
    },
  };
}

function refusal(status: number, error: string): Answer {
  return { status, type: json, body: toJsonBytes({ error }) };
}
