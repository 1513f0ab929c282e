/** What a browser needs to work without the gateway. None of it holds the person's data. */
import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { Hono } from 'hono';
import { compressedEngineFile, engineFiles, engineVersion } from '../lib/browser-engine.ts';
import { projectRoot } from '../lib/project.ts';
import type { GatewayEnv } from './route.ts';

/** A worker has a policy of its own, so the pages need not allow WebAssembly. */
const workerPolicy = "default-src 'none'; script-src 'wasm-unsafe-eval'; connect-src 'self'";
const script = 'text/javascript; charset=utf-8';

export function engineUrls(): typeof engineFiles {
  const folder = `/engine/${engineVersion()}`;
  return { worker: `${folder}/${engineFiles.worker}`, module: `${folder}/${engineFiles.module}` };
}

export function offlineFiles(): Hono<GatewayEnv> {
  const { worker, module } = engineUrls();
  return new Hono<GatewayEnv>()
    .get('/service-worker.js', async (context) =>
      context.body(await readFile(join(projectRoot, 'gateway', 'service-worker.js'), 'utf8'), 200, {
        'content-type': script,
      }),
    )
    .get(worker, () =>
      engineResponse(engineFiles.worker, { 'content-type': script, 'content-security-policy': workerPolicy }),
    )
    .get(module, () => engineResponse(engineFiles.module, { 'content-type': 'application/wasm' }));
}

async function engineResponse(name: string, headers: Record<string, string>): Promise<Response> {
  const body = Readable.toWeb(createReadStream(await compressedEngineFile(name))) as ReadableStream;
  return new Response(body, { headers: { ...headers, 'content-encoding': 'gzip' } });
}
