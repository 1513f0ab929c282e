// The models on real people, where ../shared/learning exists. scripts/evaluate-models.ts is the full study.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { readPeople } from '../../services/learner/offline/people-csv.ts';
import { simulate, trainStartingWeights } from '../../services/learner/offline/simulate.ts';
import { openBuiltIn } from '../learning/model-people.ts';

const folder = join(import.meta.dirname, '..', '..', '..', 'shared', 'learning');
const skip = !existsSync(folder) && 'needs the data in ../shared/learning';
const protocol = { rounds: 20, folds: 5, epsilon: null, repeats: 1, seed: 1 };

test('sleep-forecast beats the running mean, and its weights can be made again', { skip }, async (t) => {
  const { runner } = await openBuiltIn(t, 'sleep-forecast');
  const people = await readPeople(join(folder, 'lifesnaps_daily.csv'));
  const rows = await simulate(runner, people, { ...protocol, history: [7, 36_500], last: 1 });
  for (const [days, least] of [
    [7, 0.035],
    [36_500, 0.015],
  ]) {
    const [, federated, pooled] = rows.filter(({ history }) => history === days);
    assert.equal(federated.scored, 3198);
    assert.ok(federated.gain >= least && federated.error <= pooled.error * 1.01, JSON.stringify(federated));
    assert.ok(federated.coverage >= 0.77 && federated.coverage <= 0.84, JSON.stringify(federated));
  }
  const { weights } = await trainStartingWeights(runner, people, 40);
  weights.forEach((weight, at) => assert.ok(Math.abs(weight - runner.shipped.weights[at]) < 1e-4));
});

test('spending beats its best rule', { skip }, async (t) => {
  const { runner } = await openBuiltIn(t, 'spending');
  const people = await readPeople(join(folder, 'berka_transactions.csv'));
  const rows = await simulate(runner, people, { ...protocol, folds: 2, history: [90], last: 0.3 });
  const federated = rows.find(({ method }) => method === 'FedAvg');
  assert.ok(federated.gain >= 0.05, JSON.stringify(federated));
  assert.ok(federated.flagged >= 0.04 && federated.flagged <= 0.07, JSON.stringify(federated));
});
