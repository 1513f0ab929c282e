/** Trains the weights that ship: `node scripts/train-models.ts lifesnaps_daily.csv`. See docs/learning.md. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { readPeople } from '../services/learner/offline/people-csv.ts';
import { trainStartingWeights } from '../services/learner/offline/simulate.ts';
import { builtInModel, openModelSource } from './model-source.ts';

const rounds = 40;
const credit =
  'Trained on LifeSnaps (doi:10.5281/zenodo.7229547) by S. Yfantidou and others, CC BY 4.0. See NOTICE.md.';

const [path] = process.argv.slice(2);
if (!path) {
  console.error('Give the CSV file of LifeSnaps. docs/learning.md says how it is made.');
  process.exit(1);
}
const people = await readPeople(path);
for (const name of ['sleep-forecast', 'suggestions']) {
  const runner = await openModelSource(builtInModel(name), { withWeights: false });
  const weights = { ...(await trainStartingWeights(runner, people, rounds)), credit };
  const filepath = join(builtInModel(name), 'weights.json');
  await writeFile(
    filepath,
    await format(JSON.stringify(weights), { ...(await resolveConfig(filepath)), filepath }),
  );
  await runner.engine.close();
  console.log(`Wrote ${filepath}.`);
}
