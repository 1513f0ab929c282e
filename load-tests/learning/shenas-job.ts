/**
 * Runs the job in FOLDER through the learner's engine and the aggregator's average, and writes `shenas.f32`.
 * As in Flower, a process on each core trains one client at a time, and every update comes back to be averaged.
 * Weights pass through files, as Ray's pass through its object store.
 */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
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
  const worker = fork(join(import.meta.dirname, 'shenas-client.ts'), [folder]);
  worker.on('exit', (code, signal) => {
    if (code !== 0) throw new Error(`A client's process ended with ${code ?? signal}.`);
  });
  await once(worker, 'message');
  return worker;
}

async function trainEveryClient(workers, round) {
  const counts = [];
  let next = 0;
  const keepBusy = async (worker) => {
    while (next < job.clients) {
      const client = next++;
      worker.send({ client, round });
      [counts[client]] = await once(worker, 'message');
    }
  };
  await Promise.all(workers.map(keepBusy));
  return counts.map((examples, client) => {
    const delta = readFloats(folder, `update-${round}-${client}`);
    rmSync(join(folder, `update-${round}-${client}.f32`));
    return { delta, examples, histogram: [] };
  });
}

const publish = () => writeFileSync(join(folder, 'shenas.f32'), new Float32Array(shared.weights));
const workers = await Promise.all(Array.from({ length: availableParallelism() }, startWorker));
publish();
for (let round = 0; round < job.rounds; round++) {
  shared = federatedAverage(task, shared, await trainEveryClient(workers, round));
  publish();
}
for (const worker of workers) worker.disconnect();
