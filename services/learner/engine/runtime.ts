/** Finds and loads ONNX Runtime. Nothing else imports it, so a learner at rest does not hold it in memory. */
import { existsSync } from 'node:fs';
import { createRequire, findPackageJSON } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type * as OnnxRuntime from 'onnxruntime-node';
import { hasCode, messageOf, ShenasError } from '../../../lib/errors.ts';
import { fetchOnce } from '../../../lib/fetch-once.ts';
import { userCache } from '../../../lib/user-cache.ts';

export type Runtime = typeof OnnxRuntime;

const name = 'onnxruntime-node';
export const pinnedVersion = '1.31.1';
const cure = `Install ${name} ${pinnedVersion} anywhere, and set SHENAS_ONNXRUNTIME to the package's folder.`;

/** The package's folder: the setting, else the installed one, else a copy fetched once to the user's cache. */
export function findRuntime(): string {
  const setting = process.env.SHENAS_ONNXRUNTIME;
  if (setting && isRuntime(setting)) return resolve(setting);
  if (setting) {
    throw new ShenasError(
      'invalid',
      `SHENAS_ONNXRUNTIME is ${setting}, which is not the folder of ${name}. Correct or unset it.`,
    );
  }
  const cache = join(userCache, `onnxruntime-${pinnedVersion}`);
  return installed() ?? fetchOnce({ name, version: pinnedVersion, cache, installedUnder, cure });
}

export function loadRuntime(): Runtime {
  // A worker's `process.env` is a copy that native code does not see.
  if (!isMainThread) {
    throw new ShenasError('internal', 'Open engines on the main thread: only it can turn telemetry off.');
  }
  // Without this, the native library reports to Microsoft and stores an identifier of the device.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  const folder = findRuntime();
  try {
    return createRequire(import.meta.url)(folder);
  } catch (cause) {
    const reason = messageOf(cause).split('\n')[0];
    throw new ShenasError(
      'unavailable',
      `ONNX Runtime does not load on ${process.platform}-${process.arch} (${reason}). ${cure}`,
      { cause },
    );
  }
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
