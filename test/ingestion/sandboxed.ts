import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pluginManifest } from '../../lib/contracts/plugin-manifest.ts';
import { openOnDisk } from '../../services/ingestion/files/open-file.ts';
import { accessFor } from '../../services/ingestion/pipes/access.ts';
import { vaultIn } from '../../services/ingestion/pipes/vault.ts';
import { importLimits } from '../../services/ingestion/sandbox/limits.ts';
import { createSandbox } from '../../services/ingestion/sandbox/sandbox.ts';
import { folderWith } from './fixtures.ts';

export const builtIn = { origin: 'built-in', fingerprint: 'b', name: null };

export function sourceOf({
  top = '',
  members = '',
  rows = '',
  recognises = `return 'yes'`,
  columns = `{ id: 'integer' }`,
}) {
  return `${top}
  export default {
    ${members}
    recognises(sample) { ${recognises} },
    buildClient: (credentials, context) => ({ credentials, ...context }),
    resources: ({ file, note, credentials, saveCredentials }) => [
      { name: 'things', key: ['id'], mode: 'merge', columns: ${columns}, async *rows() { ${rows} } },
    ],
  };`;
}

/** A pipe as the plugin manager would list it. */
export function pipeOf(t, { name = 'probe', signer, manifest, ...parts } = {}) {
  const source = sourceOf(parts);
  return {
    ...pluginManifest.parse({ format: 1, kind: 'pipe', name, title: name, entry: 'index.mjs', ...manifest }),
    folder: folderWith(t, { 'index.mjs': source }),
    files: { 'index.mjs': createHash('sha256').update(source).digest('hex') },
    signer: signer ?? { origin: 'repository', fingerprint: 'a', name: null },
    addedAt: null,
  };
}

export function startSandbox(t, { signal, ...limits } = {}) {
  const sandbox = createSandbox({ ...importLimits, ...limits }, signal);
  t.after(() => sandbox.close());
  const vault = vaultIn({ secrets: folderWith(t) });
  async function run(pipe, content = 'abcd') {
    const folder = folderWith(t, { input: content });
    const [batches, notes, shares] = [[], [], []];
    const bytes = await openOnDisk({ path: join(folder, 'input'), size: content.length });
    t.after(() => bytes.close());
    await sandbox.run(pipe, {
      access: accessFor(pipe, vault),
      timezone: 'UTC',
      file: {
        bytes,
        name: 'input',
        options: { timezone: 'UTC' },
      },
      folder,
      onBatch: (batch) => batches.push(batch),
      onNote: (note) => notes.push(note),
      onProgress: (share) => shares.push(share),
    });
    const lines = readFileSync(batches[0].stagedFile, 'utf8').split('\n').slice(0, -1);
    return { batches, notes, shares, rows: lines.map((line) => JSON.parse(line)) };
  }
  let count = 0;
  const read = (rows, columns) => run(pipeOf(t, { name: `probe${count++ || ''}`, rows, columns }));
  return { sandbox, vault, run, read };
}

/** A server on loopback that keeps each request. */
export async function serve(t, answer = (request, response) => response.end('ok')) {
  const seen = { requests: [], connections: 0 };
  const server = createServer((request, response) => {
    seen.requests.push(request);
    answer(request, response, new URL(request.url, 'http://localhost'));
  });
  server.on('connection', () => seen.connections++);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.after(() => server.close().closeAllConnections());
  const { port } = server.address();
  return Object.assign(seen, { port, host: `127.0.0.1:${port}`, url: `http://127.0.0.1:${port}` });
}
