/** Asks Flower and dp-accounting about a spread of cases, and keeps their answers for test/learning/peers.test.ts. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { createRandom } from '../../services/learner/engine/random.ts';
import { withPeers } from './peers.ts';

const target = join(import.meta.dirname, '../../test/learning/peers.json');
const random = createRandom(1);

function averageCase(name, examples, { size = 6, scale = 1, change = 0.3 } = {}) {
  const near = (centre, spread) => Number((centre + spread * (2 * random() - 1)).toPrecision(6));
  const start = Array.from({ length: size }, () => near(0, scale));
  const clients = examples.map((count) => ({
    examples: count,
    weights: start.map((at) => near(at, change)),
  }));
  return { name, start, clients };
}

const crowd = Array.from({ length: 100 }, () => 1 + Math.floor(600 * random()));
const averages = [
  averageCase('one client', [17]),
  averageCase('equal weights', [60, 60, 60, 60]),
  averageCase('unequal weights', [3, 7, 30, 90, 365], { size: 40 }),
  averageCase('one client outweighs the rest', [1, 2, 100_000]),
  averageCase('a client with no examples', [0, 12, 5]),
  averageCase('a zero start', [5, 8, 13], { scale: 0 }),
  averageCase('large weights', [20, 45, 31], { scale: 400, change: 5 }),
  averageCase('small changes', [20, 45, 31], { change: 1e-3 }),
  averageCase('a hundred clients', crowd, { size: 3 }),
];

const run = (multiplier, rounds) => ({ multiplier, rounds });
const epsilons = [
  ...[0.8, 1.5, 2.7, 6, 20].flatMap((multiplier) =>
    [1, 3, 20, 52, 365].map((rounds) => ({ delta: 1e-5, runs: [run(multiplier, rounds)] })),
  ),
  ...[1e-3, 1e-7, 1e-9].map((delta) => ({ delta, runs: [run(2.7, 20)] })),
  { delta: 1e-5, runs: [run(0.5, 1), run(10, 50)] },
  { delta: 1e-5, runs: [run(2.7, 10), run(4.3, 26), run(2.7, 5)] },
  { delta: 1e-6, runs: [1, 2, 3, 5, 8, 13].map((multiplier) => run(multiplier, 1)) },
  { delta: 1e-5, runs: [run(100, 12), run(40, 3)] },
];

await withPeers(async (folder, runPython) => {
  writeFileSync(join(folder, 'cases.json'), JSON.stringify({ averages, epsilons }));
  await runPython('peer_vectors.py');
  const vectors = readFileSync(join(folder, 'vectors.json'), 'utf8');
  writeFileSync(target, await format(vectors, { ...(await resolveConfig(target)), parser: 'json' }));
  console.log(`Wrote ${averages.length} averages and ${epsilons.length} epsilons to ${target}.`);
});
