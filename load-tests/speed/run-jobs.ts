/** The part of `npm run bench` that runs confined. A wrong answer fails it; a missed target is only printed. */
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, networkInterfaces, tmpdir } from 'node:os';
import { join } from 'node:path';
import { jobs } from './jobs/index.ts';

if (Object.keys(networkInterfaces()).join() !== 'lo') {
  throw new Error('There is a network besides loopback. Use `npm run bench`.');
}
const { names, runs, share } = JSON.parse(process.argv[2]);
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
console.log(`Median (least to most) of ${runs}${share < 1 ? `, at ${share} of the full sizes` : ''}`);
for (const name of names) {
  console.log(`\n${name}: ${jobs[name].title}`);
  const folder = mkdtempSync(join(tmpdir(), `${name}-`));
  await jobs[name].run({ folder, runs, sized: (full) => Math.round(full * share) });
  rmSync(folder, { recursive: true });
}
