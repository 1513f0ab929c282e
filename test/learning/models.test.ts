import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { scaffold } from '../../cli/authoring/scaffold.ts';
import { outlook as outlookShape } from '../../lib/contracts/model.ts';
import { bundlePlugin } from '../../lib/packages/bundle.ts';
import { syntheticPerson } from '../../scripts/synthetic-habits.ts';
import { normalBelow, upperTail } from '../../services/learner/models/adjustment.ts';
import { readExamples } from '../../services/learner/models/examples.ts';
import { modelOf, openRunner } from '../../services/learner/models/model.ts';
import { backtest } from '../../services/learner/offline/backtest.ts';
import { simulate } from '../../services/learner/offline/simulate.ts';
import { dateOf, openBuiltIn, sleeper, spender } from './model-people.ts';

const shared = (weights, histogram = []) => ({ version: 1, weights, histogram });

test('a backtest uses nothing from its date on, and nothing older than its history', async (t) => {
  const { runner } = await openBuiltIn(t, 'sleep-forecast');
  const person = sleeper(1, 40);
  const changed = (isChanged) => ({
    ...person,
    daily: person.daily.map((row) => (isChanged(row.date) ? { ...row, value: row.value + 99 } : row)),
  });
  const forecastOf = async (one, history) =>
    (await backtest(runner, [one], history)).find(({ date }) => date === dateOf(30));
  for (const history of [3, 20]) {
    const expected = await forecastOf(person, history);
    const oldest = dateOf(30 - history);
    assert.deepEqual(
      await forecastOf(
        changed((date) => date >= dateOf(30) || date < oldest),
        history,
      ),
      expected,
    );
    assert.notDeepEqual(
      await forecastOf(
        changed((date) => date === oldest),
        history,
      ),
      expected,
    );
  }
});

test("later transactions change nothing of a week's example but its outcome", async (t) => {
  const { runner, dataOf } = await openBuiltIn(t, 'spending');
  const person = spender(1, 130);
  const inputs = async (transactions) =>
    (await readExamples(runner, await dataOf({ ...person, transactions }), 90))
      .filter(({ date }) => date <= dateOf(70))
      .map(({ date, series, ready, scale, rules, features }) => [
        date,
        series,
        ready,
        ...[scale, ...rules, ...features].map((value) => value.toFixed(6)),
      ]);
  const expected = await inputs(person.transactions);
  assert.ok(expected.length > 10);
  assert.deepEqual(
    await inputs(person.transactions.filter(({ date }) => date < dateOf(70) || date > dateOf(120))),
    expected,
  );
});

test('a newcomer gets the shipped forecast, and stale or absent data gets a reason instead', async (t) => {
  const { model, dataOf } = await openBuiltIn(t, 'sleep-forecast');
  const fresh = outlookShape.parse(await model.outlook(await dataOf(sleeper(2, 4)), null));
  const [{ date, low, predicted, high }] = fresh.forecasts;
  assert.deepEqual([date, fresh.checks[0].uses, fresh.silence], [dateOf(4), 'shipped', null]);
  assert.ok(low < predicted - 50 && high > predicted + 50);

  const stale = await model.outlook(await dataOf(sleeper(2, 30), dateOf(40)), null);
  assert.deepEqual(stale.forecasts, []);
  assert.match(stale.silence, new RegExp(`${dateOf(29)}.*3 nights`));
  const nobody = await dataOf({ ...sleeper(2, 1), daily: [] });
  assert.match((await model.outlook(nobody, null)).silence, /3 nights/);
  assert.equal(await model.update(nobody, model.task().start, 1), null);
});

test('a bad shared model changes no forecast, and a better one is used', async (t) => {
  const { model, dataOf } = await openBuiltIn(t, 'sleep-forecast');
  const zeros = model.task('zero').start.weights;
  const onlySaturday = zeros.with(model.declaration.features.indexOf('saturday'), 50);
  const bad = [
    zeros.map(() => NaN),
    zeros.map(() => 1e300),
    zeros.map(() => 3),
    zeros.slice(1),
    onlySaturday,
  ];
  for (const days of [5, 60]) {
    const data = await dataOf(sleeper(3, days));
    const { forecasts } = await model.outlook(data, null);
    for (const weights of bad)
      assert.deepEqual((await model.outlook(data, shared(weights))).forecasts, forecasts);
  }

  const data = await dataOf(sleeper(3, 120));
  let trained = model.task().start;
  for (let round = 0; round < 5; round++) {
    const { delta, histogram } = await model.update(data, trained, round);
    trained = shared(
      trained.weights.map((weight, at) => weight + delta[at]),
      histogram,
    );
  }
  const { checks } = await model.outlook(data, trained);
  assert.match(checks[0].text, /^Uses the shared model: [\d.]+% less error than your running mean/);
  const lopsided = shared(
    trained.weights,
    trained.histogram.map((_, bin) => Number(bin === 19)),
  );
  const [{ low, predicted, high }] = (await model.outlook(data, lopsided)).forecasts;
  assert.ok(low < predicted - 30 && high < predicted + 150);
});

test('a few lucky nights do not hand a newcomer over to weights that are far from the shipped ones', async (t) => {
  const { model, dataOf } = await openBuiltIn(t, 'sleep-forecast');
  const nights = [400, 400, 400, 470, 490, 510, 520];
  const daily = nights.map((value, day) => ({ date: dateOf(day), metric: 'asleep_min', value }));
  const data = await dataOf({ ...sleeper(1, nights.length), daily });
  const { weights } = model.task().start;
  const usedWith = async (bias) =>
    (await model.outlook(data, shared(weights.with(-1, weights.at(-1) + bias)))).checks[0].uses;
  assert.deepEqual([await usedWith(0.1), await usedWith(0.9)], ['shared', 'shipped']);
});

test('weights that overflow a network cost no forecast, and do not decide who joins a round', async (t) => {
  const layers = [{ units: 2, activation: 'relu' }, { units: 1 }];
  for (const [name, person] of [
    ['sleep-forecast', sleeper(1, 20)],
    ['suggestions', syntheticPerson(1, 60, 20)],
  ]) {
    const { runner, dataOf } = await openBuiltIn(t, name);
    const declaration = { ...runner.declaration, layers };
    const model = modelOf(await openRunner({ ...runner, declaration, shipped: null }));
    t.after(model.close);
    const data = await dataOf(person);
    const huge = shared(model.task().start.weights.map(() => 1e30));
    const [alone, offered] = [await model.outlook(data, null), await model.outlook(data, huge)];
    assert.deepEqual([offered.forecasts, offered.suggestions], [alone.forecasts, alone.suggestions]);
    const { delta, examples } = await model.update(data, huge, 1);
    assert.deepEqual([examples, delta.some(Boolean)], [0, false]);
    await assert.rejects(model.update(data, { ...huge, version: 0 }, 1), /too large|diverged/);
  }
});

test('spending keeps currencies apart, explains alerts, and takes no hole for thrift', async (t) => {
  const { model, dataOf } = await openBuiltIn(t, 'spending');
  const person = spender(2, 182);
  const splurge = { date: dateOf(170), amount: '-2500', currency: 'EUR', payee: 'Jeweller', category: null };
  const { forecasts, alerts } = outlookShape.parse(
    await model.outlook(await dataOf({ ...person, transactions: [...person.transactions, splurge] }), null),
  );
  const totals = Object.fromEntries(forecasts.map(({ unit, predicted }) => [unit, predicted]));
  assert.equal(totals.SEK, 300);
  assert.ok(totals.EUR > 100 && totals.EUR < 180);
  assert.deepEqual(
    alerts.map(({ date }) => date),
    [dateOf(170), dateOf(168)],
  );
  assert.match(alerts[0].reason, /2,500.00 EUR \(Jeweller\) is \d+ times your usual charge/);
  assert.match(alerts[1].reason, /was expected.*The largest charge was 2,500.00 \(Jeweller\)/);

  const onMonday = await model.outlook(await dataOf(person, dateOf(182)), null);
  assert.deepEqual(
    onMonday.forecasts.map(({ date }) => date),
    [dateOf(183), dateOf(183)],
  );

  const transactions = person.transactions.filter(({ date }) => date < dateOf(60) || date > dateOf(120));
  const { past } = await model.outlook(await dataOf({ ...person, transactions }), null);
  assert.ok(past.length > 10 && past.every(({ actual }) => actual > 0));
  assert.deepEqual((await model.outlook(await dataOf(person, dateOf(195)), null)).forecasts, []);
});

test('suggestions find a planted effect, and a prior cannot speak for somebody who has none', async (t) => {
  const { model, dataOf } = await openBuiltIn(t, 'suggestions');
  const { suggestions } = outlookShape.parse(
    await model.outlook(await dataOf(syntheticPerson(1, 180, 20)), null),
  );
  const [{ low, high, text }] = suggestions;
  assert.ok(low < 20 && 20 < high);
  assert.match(text, /2,000 more steps.*more sleep that night.*association/);

  const prior = shared(model.task('zero').start.weights.with(0, 0.5));
  let told = 0;
  for (let seed = 0; seed < 20; seed++) {
    told += Number((await model.outlook(await dataOf(syntheticPerson(seed, 90, 0)), prior)).silence === null);
  }
  assert.ok(told <= 1, `${told} of 20 were told`);
  assert.match(
    (await model.outlook(await dataOf(syntheticPerson(1, 20, 60)), prior)).silence,
    /at least 28 days/,
  );
});

test('tail probabilities agree with statistical tables', () => {
  assert.ok(Math.abs(normalBelow(-1.959964) - 0.025) < 1e-7);
  assert.ok(Math.abs(upperTail(3.169, 10) / 0.005 - 1) < 0.03);
  assert.ok(Math.abs(upperTail(3.385, 30) / 0.001 - 1) < 0.03);
});

test('people who are held out gain from the others', async (t) => {
  const { runner } = await openBuiltIn(t, 'sleep-forecast');
  const people = Array.from({ length: 20 }, (_, seed) => sleeper(seed, 42));
  const options = { rounds: 20, folds: 2, history: [7], epsilon: 8, repeats: 1, last: 1, seed: 1 };
  const [rule, federated, pooled, noised] = await simulate(runner, people, options);
  assert.deepEqual([rule.method, rule.scored, noised.method], ['running_mean', 780, 'FedAvg, epsilon 8']);
  assert.ok(federated.gain > 0.05 && federated.gain > pooled.gain * 0.75, `${federated.gain} ${pooled.gain}`);
  assert.notEqual(noised.error, federated.error);
  assert.equal((await simulate(runner, people.slice(0, 6), { ...options, rounds: 1 }))[0].scored, 234);
  await assert.rejects(simulate(runner, people.slice(0, 3), options), /3 people with examples are too few/);
});

test('the template packages and predicts, and a faulty declaration is refused', async (t) => {
  const parent = mkdtempSync(join(tmpdir(), 'shenas-model-'));
  t.after(() => rmSync(parent, { recursive: true }));
  scaffold('model', 'walks', parent);
  const folder = join(parent, 'walks');
  assert.ok((await bundlePlugin(folder)).files.has('examples.sql'));
  const { model, dataOf } = await openBuiltIn(t, 'walks', folder);
  assert.match(
    (await model.outlook(await dataOf(sleeper(1, 10)), null)).forecasts[0].text,
    /^Steps on .* steps/,
  );

  const written = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const declare = (change) => {
    const shenas = { ...written.shenas, model: change && { ...written.shenas.model, ...change } };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...written, shenas }));
  };
  for (const [change, fault] of [
    [undefined, /needs "model"/],
    [{ wieghts: 'weights.json' }, /wieghts/],
    [{ weights: 'weights.json' }, /weights.json is missing/],
    [{ layers: [{ units: 2 }] }, /last layer 1 unit/],
    [{ federation: { ...written.shenas.model.federation, minimumParticipants: 2 } }, /at least 10 people/],
  ]) {
    declare(change);
    await assert.rejects(bundlePlugin(folder), fault);
  }
  declare({ features: ['moon_phase'] });
  const faulty = await openBuiltIn(t, 'walks', folder);
  await assert.rejects(
    faulty.model.outlook(await faulty.dataOf(sleeper(1, 10)), null),
    /model walks.*moon_phase/,
  );
});
