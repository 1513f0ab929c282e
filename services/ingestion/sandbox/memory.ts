import { usedKilobytes } from '../../../lib/process-memory.ts';

const everyMs = process.platform === 'linux' ? 50 : 500;

/** V8's limit covers only its heap, so the whole is watched from outside. Returns what ends the watch. */
export function watchMemory(pid: number, maxMegabytes: number, onExceeded: () => void): () => void {
  let isWatching = true;
  const timer = setTimeout(async () => {
    // It fails when the process has just ended.
    const used = await usedKilobytes(pid).catch(() => 0);
    if (!isWatching) return;
    if (used > maxMegabytes * 1024) onExceeded();
    else timer.refresh();
  }, everyMs);
  return () => {
    isWatching = false;
    clearTimeout(timer);
  };
}
