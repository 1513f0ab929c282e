// Invented people, and the models under test.
import { seededRandom, standardNormal } from '../../lib/federation/random.ts';
import { builtInModel, openModelSource } from '../../scripts/model-source.ts';
import { modelOf } from '../../services/learner/models/model.ts';
import { addDays } from '../../services/learner/models/wording.ts';
import { openSandbox } from '../../services/learner/offline/sandbox.ts';

/** Day 0 is a Monday. */
export const dateOf = (day) => addDays('2026-01-05', day);

export async function openBuiltIn(t, name, folder = builtInModel(name)) {
  const runner = await openModelSource(folder);
  const sandbox = await openSandbox();
  t.after(() => (sandbox.close(), runner.engine.close()));
  const dataOf = async (person, today = person.lastDate) => ({ ...(await sandbox.load(person)), today });
  return { runner, model: modelOf(runner), dataOf };
}

/** Sleeps 70 minutes longer before Saturday and Sunday. */
export function sleeper(seed, days) {
  const random = seededRandom(seed);
  const usual = 420 + 30 * standardNormal(random);
  const daily = Array.from({ length: days }, (_, day) => [
    {
      date: dateOf(day),
      metric: 'asleep_min',
      value: Math.round(usual + (day % 7 >= 5 ? 70 : 0) + 50 * standardNormal(random)),
    },
    { date: dateOf(day), metric: 'steps', value: Math.round(5000 + 6000 * random()) },
  ]).flat();
  return { name: `P${seed}`, lastDate: dateOf(days - 1), daily, transactions: [] };
}

/** Groceries every day in euros, rent on the 1st, and a weekly ticket in crowns. */
export function spender(seed, days) {
  const random = seededRandom(seed);
  const transactions = Array.from({ length: days }, (_, day) => {
    const charge = (amount, currency, payee) => ({
      date: dateOf(day),
      amount: (-amount).toFixed(2),
      currency,
      payee,
      category: null,
    });
    return [
      charge(10 + 20 * random(), 'EUR', 'Grocer'),
      ...(dateOf(day).endsWith('-01') ? [charge(900, 'EUR', 'Landlord')] : []),
      ...(day % 7 === 2 ? [charge(300, 'SEK', 'Rail')] : []),
    ];
  }).flat();
  return { name: `P${seed}`, lastDate: dateOf(days - 1), daily: [], transactions };
}
