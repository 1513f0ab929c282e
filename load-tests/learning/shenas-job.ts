/**
 * Runs the job in FOLDER through the learner's engine and the aggregator's average, and writes `shenas.f32`.
 * As in Flower, a process on each core trains one client at a time, and every update comes back to be averaged.
 */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { federatedAverage } from '../../lib/federation/average.ts';
import { readFloats } from './job.ts';

const folder = process.argv[2];
const job = JSON.parse(readFileSync(join(folder, 'job.json'), 'utf8'));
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

async function startWorker() {
  const worker = fork(join(import.meta.dirname, 'shenas-client.ts'), [folder], { serialization: 'advanced' });
  worker.on('exit', (code, signal) => {
    if (code !== 0) throw new Error(`A client's process ended with ${code ?? signal}.`);
  });
  await once(worker, 'message');
  return worker;
}

async function trainEveryClient(workers, round) {
  const updates = [];
  let next = 0;
  const keepBusy = async (worker) => {
    for (let weights = new Float32Array(shared.weights); next < job.clients; weights = undefined) {
      const client = next++;
      worker.send({ client, weights, seed: round * job.clients + client });
      [updates[client]] = await once(worker, 'message');
    }
  };
  await Promise.all(workers.map(keepBusy));
  return updates;
}

const workers = await Promise.all(Array.from({ length: availableParallelism() }, startWorker));
for (let round = 0; round < job.rounds; round++) {
  shared = federatedAverage(task, shared, await trainEveryClient(workers, round));
}
writeFileSync(join(folder, 'shenas.f32'), new Float32Array(shared.weights));
for (const worker of workers) worker.disconnect();
