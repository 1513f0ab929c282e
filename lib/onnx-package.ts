/** Where the package of ONNX Runtime is. */
import { existsSync } from 'node:fs';
import { findPackageJSON } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { hasCode, ShenasError } from './errors.ts';
import { fetchOnce } from './fetch-once.ts';
import { userCache } from './user-cache.ts';

const name = 'onnxruntime-node';
export const pinnedVersion = '1.31.1';
const cache = join(userCache, `onnxruntime-${pinnedVersion}`);
export const cure = `Install ${name} ${pinnedVersion} anywhere, and set SHENAS_ONNXRUNTIME to the package's folder.`;

export function findRuntime(): string {
  return locateRuntime() ?? fetchOnce({ name, version: pinnedVersion, cache, installedUnder, cure });
}

/** The package's folder: the setting, else the installed one, else the copy fetched to the user's cache. */
export function locateRuntime(): string | undefined {
  const setting = process.env.SHENAS_ONNXRUNTIME;
  if (setting && isRuntime(setting)) return resolve(setting);
  if (setting) {
    throw new ShenasError(
      'invalid',
      `SHENAS_ONNXRUNTIME is ${setting}, which is not the folder of ${name}. Correct or unset it.`,
    );
  }
  return installed() ?? installedUnder(cache);
}

function installed(): string | undefined {
  try {
    const manifest = findPackageJSON(name, import.meta.url);
    return manifest && dirname(manifest);
  } catch (error) {
    if (hasCode(error, 'ERR_MODULE_NOT_FOUND')) return undefined;
    throw error;
  }
}

function installedUnder(prefix: string): string | undefined {
  return [join(prefix, 'node_modules', name)].find(isRuntime);
}

function isRuntime(folder: string): boolean {
  return existsSync(join(folder, 'dist', 'binding.js'));
}
