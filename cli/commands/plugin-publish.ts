/** A publisher's commands. None needs a home or a running stack. */
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { hasCode, messageOf, ShenasError } from '../../lib/errors.ts';
import { fingerprintOf, generateKeyFiles, parsePrivateKey, parsePublicKey } from '../../lib/packages/keys.ts';
import { describe, releaseOf } from '../../lib/packages/package-json.ts';
import { isUrl } from '../../lib/packages/source.ts';
import { decodeUnicode } from '../../lib/unicode-text.ts';
import { interruption } from '../interrupt.ts';
import { print } from '../output.ts';

export async function keygen(file: string): Promise<void> {
  const { privateText, publicText } = generateKeyFiles();
  createFile(file, privateText, 0o600);
  try {
    createFile(`${file}.pub`, publicText, 0o644);
  } catch (error) {
    rmSync(file);
    throw error;
  }
  await print(`Wrote the private key ${file}. Keep it secret, and keep a copy: updates need the same key.`);
  await print(`Give ${file}.pub to those who install your plugins.`);
  await print(`Fingerprint: ${fingerprintOf(parsePublicKey(publicText))}`);
}

export async function publish(
  folder: string,
  { key: keyFile, repository, url }: { key: string; repository: string; url?: string },
): Promise<void> {
  if (isUrl(repository)) {
    throw new ShenasError('invalid', 'publish writes a folder. Give one, then copy it to your web server.');
  }
  if (resolve(repository) === resolve(folder)) {
    throw new ShenasError('invalid', "The repository cannot be the plugin's own folder. Give another.");
  }
  const key = parsePrivateKey(readKeyFile(keyFile), keyFile);
  const { bundlePlugin } = await import('../../lib/packages/bundle.ts');
  const { publishBundle } = await import('../../lib/packages/publish.ts');
  const bundle = await bundlePlugin(folder);
  const { path, added } = await publishBundle(bundle, { repository, key, url }).catch((error: unknown) => {
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new ShenasError(
      'invalid',
      `Cannot write to ${repository} (${error.message}). Give another folder.`,
    );
  });
  const release = describe(releaseOf(bundle.packageJson));
  await print(added ? `Published ${release} as ${path}` : `The ${release} is already published as ${path}`);
  await print(`  files: ${[...bundle.files.keys()].sort().join(', ')}`);
  await print(`  signed by ${fingerprintOf(key.publicKey)}`);
}

export async function serve(folder: string, address: { host: string; port: number }): Promise<void> {
  const { serveRepository } = await import('../../lib/packages/serve.ts');
  const interrupted = once(interruption(), 'abort');
  const { url, server } = await serveRepository(folder, address);
  await print(url);
  if (process.stderr.isTTY) process.stderr.write('Serving the repository. Ctrl-C stops it.\n');
  await interrupted;
  server.close();
  server.closeAllConnections();
}

export function readKeyFile(file: string): string {
  try {
    return decodeUnicode(readFileSync(file), `The key ${file}`);
  } catch (error) {
    if (error instanceof ShenasError) throw error;
    const cause = hasCode(error, 'ENOENT') ? 'there is no such file' : messageOf(error);
    throw new ShenasError('not-found', `The key ${file} cannot be read: ${cause}. Check the path.`);
  }
}

function createFile(path: string, content: string, mode: number): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content, { flag: 'wx', mode, flush: true });
  } catch (error) {
    const cause = hasCode(error, 'EEXIST') ? 'it exists, and a key is never overwritten' : messageOf(error);
    throw new ShenasError('invalid', `Cannot write ${path}: ${cause}. Choose another name.`);
  }
}
