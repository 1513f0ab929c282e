/** The figures of docs/learning.md: `node scripts/evaluate-models.ts FOLDER [MODEL...]`. */
import { join } from 'node:path';
import { printSimulation } from '../cli/commands/learn-offline.ts';
import { printListing } from '../cli/table.ts';
import { associationsOutlook, pairingsOf } from '../services/learner/models/associations.ts';
import { candidatesOf } from '../services/learner/models/choice.ts';
import { longestHistory, readExamples, type Example } from '../services/learner/models/examples.ts';
import { trainingSetOf, type Runner } from '../services/learner/models/training.ts';
import { percentText } from '../services/learner/models/wording.ts';
import { federate } from '../services/learner/offline/federate.ts';
import { readPeople } from '../services/learner/offline/people-csv.ts';
import { openSandbox } from '../services/learner/offline/sandbox.ts';
import { simulate } from '../services/learner/offline/simulate.ts';
import { builtInModel, openModelSource } from './model-source.ts';
import { syntheticPerson } from './synthetic-habits.ts';

const protocol = { rounds: 20, folds: 5, epsilon: 8, seed: 1 };
const studies = new Map([
  ['sleep-forecast', { file: 'lifesnaps_daily.csv', history: [7, 36_500], last: 1, repeats: 5 }],
  ['spending', { file: 'berka_transactions.csv', history: [30, 90], last: 0.3, repeats: 2 }],
]);

const [folder, ...chosen] = process.argv.slice(2);
if (!folder) {
  console.error('Give the folder that holds lifesnaps_daily.csv and berka_transactions.csv.');
  process.exit(1);
}
for (const name of chosen.length > 0 ? chosen : [...studies.keys(), 'suggestions']) {
  console.log(`\n${name}`);
  const runner = await openModelSource(builtInModel(name), { withWeights: false });
  const study = studies.get(name);
  if (study) {
    const people = await readPeople(join(folder, study.file));
    await printSimulation(await simulate(runner, people, { ...protocol, ...study }));
  } else await studySuggestions(runner);
  await runner.engine.close();
}

/** The prior is learned from people who all have the effect: the hardest case for somebody who has none. */
async function studySuggestions(runner: Runner): Promise<void> {
  const { features, output } = runner.declaration;
  if (output.type !== 'associations') throw new Error(`${runner.name} has no study.`);
  const analyst = { engine: runner.engine, features, output };
  const sandbox = await openSandbox();
  let seed = 0;
  const examplesOf = async (days: number, effect: number): Promise<Example[]> =>
    readExamples(runner, await sandbox.load(syntheticPerson(seed++, days, effect)), longestHistory(runner));
  const sets = [];
  for (let person = 0; person < 40; person++) sets.push(trainingSetOf(runner, [await examplesOf(120, 20)]));
  const shared = await federate(runner, sets, { rounds: 20, epsilon: 8, seed: 'prior' });

  const rows = [];
  for (const [days, effect, people] of [
    [60, 0, 400],
    [180, 0, 400],
    [60, 20, 100],
    [180, 20, 100],
  ] as const) {
    const everybody = [];
    while (everybody.length < people) everybody.push(pairingsOf(analyst, await examplesOf(days, effect)));
    for (const prior of [null, shared]) {
      const told = [];
      for (const pairings of everybody) {
        told.push((await associationsOutlook(analyst, pairings, candidatesOf(null, prior))).suggestions);
      }
      const planted = told
        .flat()
        .filter(({ habit, unit }) => effect > 0 && habit.includes('steps') && unit === 'min');
      const covered = planted.filter(({ low, high }) => low <= effect && effect <= high);
      rows.push({
        days,
        effect,
        people,
        prior: prior ? 'shared' : 'none',
        'told anything': percentText(told.filter(({ length }) => length > 0).length / people),
        found: effect ? percentText(planted.length / people) : '',
        estimate: effect
          ? (planted.reduce((sum, one) => sum + one.effect, 0) / planted.length).toFixed(1)
          : '',
        coverage: effect ? percentText(covered.length / planted.length) : '',
      });
    }
  }
  sandbox.close();
  await printListing(rows);
}
