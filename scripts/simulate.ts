/** Runs the simulation of test/simulation over a range of seeds: `--from N --seeds M`. */
import { parseArgs } from 'node:util';
import { simulate } from '../test/simulation/simulation.ts';

const seedsAtOnce = 200;

const { values } = parseArgs({
  options: { from: { type: 'string', default: '1' }, seeds: { type: 'string', default: '1000' } },
});
if (![values.from, values.seeds].every((value) => /^[1-9]\d{0,8}$/.test(value))) {
  console.error('Give --from and --seeds as whole numbers from 1 to 999999999.');
  process.exit(2);
}

const from = Number(values.from);
const end = from + Number(values.seeds);
const startedAt = performance.now();
let failed = 0;
for (let first = from; first < end; first += seedsAtOnce) {
  const count = Math.min(seedsAtOnce, end - first);
  const failures = await simulate(first, count);
  for (const failure of failures) console.error(failure);
  failed += failures.length;
  const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
  console.log(`Seeds ${from} to ${first + count - 1}: ${failed} failed, ${seconds} s`);
}
process.exitCode = failed > 0 ? 1 : 0;
