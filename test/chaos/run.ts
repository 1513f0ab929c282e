/** `npm run chaos`, at any length: `--kills N --seed S`. A failed run keeps its homes' logs. */
import { cpSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { runChaos } from './chaos.ts';

const { values } = parseArgs({
  options: { kills: { type: 'string', default: '22' }, seed: { type: 'string', default: '1' } },
});
if (![values.kills, values.seed].every((value) => /^[1-9]\d{0,8}$/.test(value))) {
  console.error('Give --kills and --seed as whole numbers from 1 to 999999999.');
  process.exit(2);
}

const cleanUps = [];
const homes = [];
const interrupted = new Promise((_, reject) => {
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => reject(new Error('Interrupted.')));
});

try {
  const startedAt = performance.now();
  const run = runChaos(
    { after: (cleanUp) => cleanUps.push(cleanUp) },
    {
      kills: Number(values.kills),
      seed: Number(values.seed),
      report: console.log,
      onHome: (home) => homes.push(home),
    },
  );
  const { recoveries, counts, events } = await Promise.race([run, interrupted]);
  const rows = [...Map.groupBy(recoveries, ({ victim }) => victim)].map(([victim, kills]) => {
    const times = kills.map(({ ms }) => ms).toSorted((a, b) => a - b);
    return { victim, kills: times.length, medianMs: times[times.length >> 1], longestMs: times.at(-1) };
  });
  console.table(rows);
  console.table({ ...counts, events, seconds: Math.round((performance.now() - startedAt) / 1000) });
} catch (error) {
  console.error(error);
  const kept = mkdtempSync(join(tmpdir(), 'shenas-chaos-'));
  for (const [index, home] of homes.entries())
    cpSync(join(home, 'service-logs'), join(kept, 'ab'.charAt(index)), { recursive: true });
  console.error(`The services' logs are in ${kept}.`);
  process.exitCode = 1;
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
}
// An interrupted run still has its loops going.
process.exit();
