/** Keeps a home that runs for months from filling its disk. */
import { glob, open, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Home } from './home.ts';

export const housekeepingEveryMs = 60_000;
const largestLogBytes = 8_000_000;
/** Far longer than any action may take, so what is older was left by a process that died. */
const stagedLifeMs = 24 * 3_600_000;

export async function keepHouse(home: Home, now = Date.now()): Promise<void> {
  for await (const file of glob('service-logs/*.log', { cwd: home.root }))
    await rotate(join(home.root, file));
  for await (const entry of glob(['*', 'ingestion/*'], { cwd: home.staging })) {
    const path = join(home.staging, entry);
    // Not the time of modification, which a link to an old payload shares.
    const changedAt = (await stat(path).catch(() => null))?.ctimeMs ?? now;
    if (entry !== 'ingestion' && changedAt < now - stagedLifeMs)
      await rm(path, { recursive: true, force: true });
  }
}

/** Copied and emptied, not renamed: pm2 holds it open and appends. A line written between the two steps is lost. */
async function rotate(path: string): Promise<void> {
  await using file = await open(path, 'r+');
  const { size } = await file.stat();
  if (size <= largestLogBytes) return;
  const { buffer } = await file.read({
    buffer: Buffer.alloc(largestLogBytes),
    position: size - largestLogBytes,
  });
  // On a full disk the copy fails, and emptying the log is then needed most.
  await writeFile(`${path}.old`, buffer.subarray(buffer.indexOf('\n') + 1), { mode: 0o600 }).finally(() =>
    file.truncate(),
  );
}
