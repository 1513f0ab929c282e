import { readFile } from 'node:fs/promises';
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { Plugin } from './contracts/plugin-manager.ts';
import { ShenasError } from './errors.ts';

/** The one way to load a plugin's file: it returns the very bytes that it has checked. */
export async function readPluginFile(
  { kind, name, folder, files }: Pick<Plugin, 'kind' | 'name' | 'folder' | 'files'>,
  file: string,
): Promise<Buffer> {
  if (!Object.hasOwn(files, file)) {
    throw new ShenasError('not-found', `The ${kind} ${name} has no file "${file}". Check the name.`);
  }
  const bytes = await readFile(join(folder, file)).catch(() => null);
  if (bytes && createHash('sha256').update(bytes).digest('hex') === files[file]) return bytes;
  const cure = `Run \`shenasctl ${kind} add ${name}\` to put it back.`;
  throw new ShenasError(
    'corrupt',
    `${file} of the ${kind} ${name} has changed since it was installed. ${cure}`,
  );
}
