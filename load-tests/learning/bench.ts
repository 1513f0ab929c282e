/**
 * Times one FedAvg job (job.ts) here and in Flower with PyTorch: `[--clients N] [--rounds N] [--batch N] [--linear]`.
 *
 * The sides run one after the other, each from the start of its process to its end. Neither evaluates, clips, masks
 * or adds noise. Afterwards the same code scores both results on examples that no client had.
 */
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { openEngine } from '../../services/learner/engine/engine.ts';
import { readFloats, standardJob, writeJob } from './job.ts';
import { withPeers } from './peers.ts';

const targetRatio = 1 / 5;

function jobFromArguments() {
  const count = { type: 'string' };
  const { values } = parseArgs({
    options: { clients: count, rounds: count, batch: count, linear: { type: 'boolean' } },
  });
  const read = (name, standard) => {
    const number = Number(values[name] ?? standard);
    if (Number.isInteger(number) && number >= 2 && number <= 1000) return number;
    throw new Error(`--${name} is ${values[name]}. Give a whole number from 2 to 1000.`);
  };
  const { clients, rounds, architecture, training } = standardJob;
  return {
    ...standardJob,
    clients: read('clients', clients),
    rounds: read('rounds', rounds),
    architecture: { ...architecture, layers: architecture.layers.slice(values.linear ? -1 : 0) },
    training: { ...training, batchSize: read('batch', training.batchSize) },
  };
}

async function timed(work) {
  const loads = [loadavg()[0]];
  const sampler = setInterval(() => loads.push(loadavg()[0]), 5000);
  const start = performance.now();
  await work().finally(() => clearInterval(sampler));
  const seconds = (performance.now() - start) / 1000;
  return { seconds, load: loads.reduce((sum, load) => sum + load) / loads.length };
}

async function score(engine, weights, examples) {
  const logits = await engine.predict(weights, examples.x);
  const classes = logits.length / examples.count;
  let right = 0;
  for (let start = 0; start < logits.length; start += classes) {
    const row = logits.subarray(start, start + classes);
    right += examples.y[start + row.indexOf(Math.max(...row))];
  }
  return { accuracy: right / examples.count, loss: await engine.loss(weights, examples) };
}

function print(name, { seconds, load, accuracy, loss }) {
  console.log(
    `${name}: ${seconds.toFixed(1)} s, accuracy ${(100 * accuracy).toFixed(1)}%, loss ${loss.toFixed(3)} ` +
      `(load average ${load.toFixed(1)})`,
  );
}

function checkSameWork(job, flowerRounds, start, ours, theirs) {
  if (flowerRounds.filter(({ clients }) => clients === job.clients).length !== job.rounds) {
    throw new Error('Flower lost clients or rounds, so the times are not of the same work.');
  }
  if (!(Math.max(ours.loss, theirs.loss) < start.loss / 2)) {
    throw new Error(`A side did not halve the starting loss of ${start.loss.toFixed(3)}. Run more rounds.`);
  }
  if (Math.abs(ours.accuracy - theirs.accuracy) > 0.01 || Math.abs(ours.loss / theirs.loss - 1) > 0.05) {
    throw new Error('The results differ by more than a point of accuracy or 5% of the loss.');
  }
}

await withPeers(async (folder, runPython) => {
  const job = jobFromArguments();
  const engine = await openEngine(job.architecture);
  const heldOut = writeJob(folder, job, engine.initialWeights(1));
  const scoreOf = (name) => score(engine, readFloats(folder, name), heldOut);
  console.log(
    `${job.clients} clients of ${job.examples} examples, ${job.rounds} rounds, ${engine.parameterCount} weights, ` +
      `on ${availableParallelism()} cores of ${cpus()[0].model}`,
  );

  const runOurs = () =>
    promisify(execFile)(process.execPath, [join(import.meta.dirname, 'shenas-job.ts'), folder]);
  const ours = { ...(await timed(runOurs)), ...(await scoreOf('shenas')) };
  print('shenas', ours);

  const theirs = { ...(await timed(() => runPython('flower_job.py'))), ...(await scoreOf('flower')) };
  const { versions, rounds } = JSON.parse(readFileSync(join(folder, 'flower.json'), 'utf8'));
  print(`Flower ${versions.flwr}, PyTorch ${versions.torch}, Ray ${versions.ray}`, theirs);
  checkSameWork(job, rounds, await scoreOf('start'), ours, theirs);
  await engine.close();

  const laterRound = (rounds.at(-1).endedAt - rounds[0].endedAt) / 1000 / (job.rounds - 1);
  console.log(
    `About ${(theirs.seconds - laterRound * job.rounds).toFixed(0)} s of Flower's time is start-up.`,
  );
  const ratio = ours.seconds / theirs.seconds;
  console.log(
    `Ratio: ${ratio.toFixed(3)}, which ${ratio <= targetRatio ? 'meets' : 'misses'} the target of a fifth.`,
  );
  if (ratio > targetRatio) process.exitCode = 1;
});
