import assert from 'node:assert/strict';
import { test } from 'node:test';
import { analyse, explainNothing, findingToSentence } from '../../lib/sdk/insights/index.ts';
import { pToQ, twoSidedP } from '../../lib/sdk/insights/statistics.ts';
import { createPerson, isPlanted, kinds } from './people.ts';

const seeds = (count) => Array.from({ length: count }, (_, index) => index + 1);
const scaled = (series, name, factor, base = 0) => ({
  ...series,
  name,
  values: series.values.map((value) => base + factor * value),
});
const pair = (options) => createPerson(1, { count: 2, planted: 0.6, ...options });
const linksOf = (series) => analyse(series).findings.map(({ a, b, lagDays }) => [a, b, lagDays]);

test('at most 8% of 200 people with twelve unrelated metrics get any insight', () => {
  const misled = seeds(200).filter((seed) => analyse(createPerson(seed)).findings.length > 0);
  assert.ok(misled.length <= 16, `${misled.length} of 200`);
});

test('a next-day correlation of 0.3 over a year is found in at least 85% of 200 people', () => {
  const found = seeds(200).filter((seed) =>
    analyse(createPerson(-seed, { planted: 0.3 })).findings.some(isPlanted),
  );
  assert.ok(found.length >= 170, `${found.length} of 200`);
});

for (const kind of ['seasons', 'monthly cycle', 'large steps', 'strong weekends', 'rare events']) {
  test(`what all metrics share is no insight: ${kind}`, () => {
    const misled = seeds(8).filter((seed) => analyse(createPerson(seed, kinds[kind])).findings.length > 0);
    assert.ok(misled.length <= 2, `${misled.length} of 8`);
  });
}

test("the effect is in the metrics' own units, and a link is told once, from the earlier to the later", () => {
  const [a, b] = pair({ length: 1500 });
  const { findings } = analyse([scaled(b, 'asleep_min', -40, 420), scaled(a, 'steps', 2000, 9000)]);
  assert.equal(findings.length, 1);
  assert.partialDeepStrictEqual(findings[0], { a: 'steps', b: 'asleep_min', lagDays: 1 });
  assert.ok(Math.abs(findings[0].effect / ((-0.6 * 40) / 2000) - 1) < 0.1, `${findings[0].effect}`);
});

test('one wild value neither hides a link nor changes its size much', () => {
  const [a, b] = pair();
  const [clean] = analyse([a, b]).findings;
  const [marred] = analyse([{ ...a, values: a.values.with(100, 1e6) }, b]).findings;
  assert.ok(Math.abs(marred.effect / clean.effect - 1) < 0.05);
});

test('the same thing measured twice is left out, by its name or by its numbers', () => {
  const [a, b] = pair({ lag: 0 });
  assert.deepEqual(linksOf([scaled(a, 'steps', 1), scaled(b, 'mood', 1)]), [['steps', 'mood', 0]]);
  assert.deepEqual(linksOf([scaled(a, 'steps', 1), scaled(b, 'distance_km', 1)]), []);
  assert.deepEqual(linksOf([scaled(a, 'water_ml', 1), scaled(b, 'water_oz', 1)]), []);
  assert.deepEqual(analyse(pair({ lag: 0, planted: 0.97 })).twins, [['m0', 'm1']]);
  assert.deepEqual(linksOf(pair({ lag: 0, planted: 0.97 })), []);
});

test('a constant, a running total, a short series and no series at all give no test', () => {
  const [a] = pair();
  const others = [
    scaled(a, 'constant', 0, 5),
    { ...a, name: 'total', values: a.days },
    pair({ length: 25 })[1],
  ];
  for (const series of [[], [a, ...others]]) {
    assert.equal(analyse(series).tests, 0);
    assert.match(explainNothing(analyse(series)), /30 days in common/);
  }
});

test('a sentence has round amounts, units and the right day', () => {
  const say = (a, b, lagDays, spread, effect) =>
    findingToSentence({ a, b, lagDays, effect, points: [{ a: spread }] });
  assert.equal(
    say('steps', 'asleep_min', 1, 2300, -0.012),
    'When steps were 2,000 higher than usual, sleep the following night tended to be 24 min shorter.',
  );
  assert.equal(
    say('asleep_min', 'mood', 0, 35, 0.0111),
    'After a night when sleep was 30 min longer than usual, mood that day tended to be 0.33 higher.',
  );
  assert.equal(
    say('bedtime', 'reading_min', 1, 55, 0.001),
    'After a night when bedtime was 1 h later than usual, reading a day later tended to be slightly longer.',
  );
});

test('p and q values are those of the tables', () => {
  for (const [z, p] of [
    [1.959964, 0.05],
    [3.290527, 0.001],
    [6, 1.973175e-9],
  ])
    assert.ok(Math.abs(twoSidedP(z) / p - 1) < 1e-5);
  assert.deepEqual(
    pToQ([0.5, 0.01, 0.04, 0.045]).map((q) => q.toFixed(4)),
    ['0.5000', '0.0400', '0.0600', '0.0600'],
  );
});
