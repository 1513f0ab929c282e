/** Loads ONNX Runtime. Nothing else imports it, so a learner at rest does not hold it in memory. */
import { createRequire } from 'node:module';
import { isMainThread } from 'node:worker_threads';
import type * as OnnxRuntime from 'onnxruntime-node';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { cure, findRuntime } from '../../../lib/onnx-package.ts';

export type Runtime = typeof OnnxRuntime;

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
