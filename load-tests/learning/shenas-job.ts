/** Runs the job in FOLDER through the learner's engine and the aggregator's average, and writes `shenas.f32`. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { federatedAverage } from '../../lib/federation/average.ts';
import { openEngine } from '../../services/learner/engine/engine.ts';
import { numbersToExamples, readFloats } from './job.ts';

const folder = process.argv[2];
const job = JSON.parse(readFileSync(join(folder, 'job.json'), 'utf8'));
const engine = await openEngine(job.architecture);
let shared = { version: 0, weights: Array.from(readFloats(folder, 'start')), histogram: [] };
const task = {
  format: 1,
  model: 'benchmark',
  digest: '',
  start: shared,
  weightCap: job.examples,
  clip: null,
  noiseMultiplier: 0,
  minimumParticipants: job.clients,
};

for (let round = 0; round < job.rounds; round++) {
  const weights = Float32Array.from(shared.weights);
  const updates = [];
  for (let client = 0; client < job.clients; client++) {
    const examples = numbersToExamples(readFloats(folder, `client-${client}`));
    const delta = await engine.train(weights, examples, job.training, round * job.clients + client);
    for (let at = 0; at < delta.length; at++) delta[at] -= weights[at];
    updates.push({ delta, examples: examples.count, histogram: [] });
  }
  shared = federatedAverage(task, shared, updates);
}
writeFileSync(join(folder, 'shenas.f32'), Float32Array.from(shared.weights));
await engine.close();
