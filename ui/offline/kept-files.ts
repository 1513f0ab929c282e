/** Keeps the dashboard's own files where the service worker finds them (gateway/service-worker.js). */
import type { CopyIndex } from './storage.ts';

export interface OfflineFiles {
  revision: string;
  files: string[];
  engine: CopyIndex['engine'];
}

const prefix = 'shenas-files-';
/** Put last, so a cache without it is one that was left half filled. */
const page = '/';

export async function installServiceWorker(): Promise<void> {
  try {
    await navigator.serviceWorker.register('/service-worker.js');
  } catch (cause) {
    if (navigator.serviceWorker.controller) return;
    const cure = 'It must trust the certificate of this address, and not be in a private window.';
    throw new Error(`This browser will not keep the dashboard. ${cure}`, { cause });
  }
  // Asks the browser not to drop the copy when it is short of room. It may say no.
  void navigator.storage.persist?.();
}

export async function keepFiles(
  { revision, files, engine }: OfflineFiles,
  signal: AbortSignal,
): Promise<void> {
  const cache = await caches.open(prefix + revision);
  if (!(await cache.match(page))) {
    const fetchAnew = (paths: string[]): Promise<void> =>
      cache.addAll(paths.map((path) => new Request(path, { headers: { 'x-shenas-keep': '1' }, signal })));
    // The engine's paths name its version, so an earlier download will do.
    for (const path of Object.values(engine)) {
      const earlier = await caches.match(path);
      await (earlier ? cache.put(path, earlier) : fetchAnew([path]));
    }
    await fetchAnew(files.filter((path) => path !== page));
    await fetchAnew([page]);
  }
}

export async function dropFiles(): Promise<void> {
  await (await navigator.serviceWorker.getRegistration())?.unregister();
  await dropCaches();
}

export async function dropCaches(keptRevision = ''): Promise<void> {
  for (const name of await caches.keys())
    if (name.startsWith(prefix) && name !== prefix + keptRevision) await caches.delete(name);
}
