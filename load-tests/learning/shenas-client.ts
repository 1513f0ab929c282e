/** Trains whichever client shenas-job.ts names, from the round's shared weights, and leaves its update in a file. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openEngine } from '../../services/learner/engine/engine.ts';
import { numbersToExamples, readFloats } from './job.ts';

const folder = process.argv[2];
const job = JSON.parse(readFileSync(join(folder, 'job.json'), 'utf8'));
const engine = await openEngine(job.architecture);

process.on('message', async ({ client, round }) => {
  const weights = readFloats(folder, 'shenas');
  const examples = numbersToExamples(readFloats(folder, `client-${client}`));
  const delta = await engine.train(weights, examples, job.training, round * job.clients + client);
  for (let at = 0; at < delta.length; at++) delta[at] -= weights[at];
  writeFileSync(join(folder, `update-${round}-${client}.f32`), delta);
  process.send(examples.count);
});
process.send('ready');
