/** Trains whichever client shenas-job.ts names, from the weights that it last sent, and answers with the update. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { openEngine } from '../../services/learner/engine/engine.ts';
import { numbersToExamples, readFloats } from './job.ts';

const folder = process.argv[2];
const job = JSON.parse(readFileSync(join(folder, 'job.json'), 'utf8'));
const engine = await openEngine(job.architecture);
let weights;

process.on('message', async (message) => {
  weights = message.weights ?? weights;
  const examples = numbersToExamples(readFloats(folder, `client-${message.client}`));
  const delta = await engine.train(weights, examples, job.training, message.seed);
  for (let at = 0; at < delta.length; at++) delta[at] -= weights[at];
  process.send({ delta, examples: examples.count, histogram: [] });
});
process.send('ready');
