import assert from 'node:assert/strict';
import { test } from 'node:test';
import { epsilonOf, multiplierFor } from '../../lib/federation/accountant.ts';
import {
  federatedAverage,
  lengthOf,
  nextModel,
  updateToVector,
  vectorToParts,
} from '../../lib/federation/average.ts';
import { contribute } from '../../lib/federation/contribution.ts';
import { thresholdOf } from '../../lib/federation/limits.ts';
import { addInto, dequantise } from '../../lib/federation/quantise.ts';
import { secureRandom, seededRandom, standardNormal } from '../../lib/federation/random.ts';
import { runMaskedRound, runRound } from '../../lib/federation/round.ts';
import { fitsTask, task as taskSchema, taskToId } from '../../lib/federation/task.ts';
import { createTask, updateOf } from './support.ts';

const update = (delta, examples, histogram = []) => ({
  delta: Float32Array.from(delta),
  examples,
  histogram,
});
const near = (actual, expected, within = 1e-9) =>
  expected.forEach((value, at) =>
    assert.ok(Math.abs(actual[at] - value) <= within, `${actual} is not ${expected}`),
  );

test('weights are capped, and weights and histograms are averaged by them', () => {
  const task = createTask({ weightCap: 30, bins: 3 });
  const next = federatedAverage(task, task.start, [
    update([4, 0], 10, [5, 0, 0]),
    update([0, 8], 999, [0, 2, 1]),
  ]);
  near([...next.weights, ...next.histogram], [1, 6, 0.25, 0.5, 0.25]);
  assert.deepEqual(federatedAverage(task, task.start, [update([1, 1], 0)]), { ...task.start, version: 1 });
});

test('an update is clipped after weighting, and no vector is longer than 1', () => {
  const task = createTask({ clip: 1, bins: 8 });
  const clipped = (examples) =>
    vectorToParts(task, updateToVector(task, task.start, update([3, 4], examples)));
  near(clipped(10).weightedDelta, [0.3, 0.4]);
  near(clipped(100).weightedDelta, [0.6, 0.8]);
  const random = seededRandom(1);
  const lengths = Array.from({ length: 500 }, () => {
    const wild = () => standardNormal(random) * 10 ** (8 * random() - 4);
    const one = update(
      [wild(), wild()],
      Math.abs(wild()),
      Array.from({ length: 8 }, () => Math.abs(wild())),
    );
    const basis = { task, shared: task.start, threshold: 3 };
    return lengthOf(dequantise(contribute(basis, one, random).residues));
  });
  assert.ok(Math.max(...lengths) <= 1 && Math.max(...lengths) > 0.999);
});

test('updates and tasks that do not fit are refused', () => {
  const task = createTask({ bins: 2 });
  for (const bad of [update([1], 1), update([1, NaN], 1), update([1, 1], -1), update([1, 1], 1, [1, 1, 1])]) {
    assert.throws(() => updateToVector(task, task.start, bad), { kind: 'invalid' });
  }
  assert.throws(() => runRound({ task, shared: task.start, updates: [update([1, 1], 1)] }), /needs 3/);
  for (const changes of [{ noiseMultiplier: 1 }, { minimumParticipants: 1 }, { clip: 0 }]) {
    assert.ok(!taskSchema.safeParse(createTask(changes)).success);
  }
  assert.ok(!fitsTask(task, { version: 1, weights: [0], histogram: [] }));
  assert.ok(!fitsTask(task, { version: 1, weights: [0, 0], histogram: [1, 1] }));
  const start = { ...task.start, weights: [0, 1] };
  const changed = {
    model: 'x',
    digest: 'x',
    start,
    weightCap: 1,
    clip: 1,
    noiseMultiplier: 1,
    minimumParticipants: 9,
    bins: 3,
  };
  for (const [key, value] of Object.entries(changed))
    assert.notEqual(taskToId({ ...task, [key]: value }), taskToId(task));
});

test('the smallest set that can be unmasked has all the noise, on every part', () => {
  const task = createTask({ clip: 1, noiseMultiplier: 2.5, bins: 3 });
  const basis = { task, shared: task.start, threshold: thresholdOf(6, 3) };
  const none = update([0, 0], 50);
  for (const random of [seededRandom(1), secureRandom]) {
    const variances = [0, 0, 0, 0, 0];
    for (let draw = 0; draw < 3000; draw++) {
      const sum = new Float64Array(5);
      for (let member = 0; member < 4; member++) addInto(sum, contribute(basis, none, random).residues);
      dequantise(sum).forEach((value, at) => (variances[at] += value ** 2 / 3000));
    }
    // Six standard errors, since one source is not seeded.
    near(variances, Array(5).fill(6.25), 1);
  }
});

test('a noisy weight near zero or below neither reverses nor blows up the step', () => {
  const task = createTask({ clip: 1, noiseMultiplier: 3 });
  for (const weight of [-50, -1.0001, -1, -0.9999, 0, 50]) {
    const { weights } = nextModel(task, task.start, {
      vector: Float64Array.of(4, 0, weight),
      participants: 5,
      noise: 3,
    });
    assert.ok(weights[0] > 0 && weights[0] <= 1);
  }
});

test('at epsilon 8, 55 people learn an 80% interval from a start without a histogram', () => {
  const task = createTask({ clip: 1, bins: 40, weightCap: 50, noiseMultiplier: multiplierFor(8, 20) });
  const random = seededRandom(1);
  const updates = Array.from({ length: 55 }, () => {
    const counts = Array(40).fill(0);
    for (let night = 0; night < 50; night++) counts[Math.floor(22 + 3 * standardNormal(random))]++;
    return update([0, 0], 50, counts);
  });
  const truth = federatedAverage({ ...task, clip: null }, task.start, updates).histogram;
  const below = (histogram, edge) => histogram.slice(0, edge).reduce((sum, share) => sum + share, 0);
  const errorOf = ({ histogram }) =>
    Math.max(...[18, 26].map((edge) => Math.abs(below(histogram, edge) - below(truth, edge))));
  const errors = [];
  for (let shared = task.start; shared.version < 20;) {
    shared = runRound({ task, shared, updates, random });
    assert.ok(fitsTask(task, shared) && shared.histogram.every((share) => share >= 0));
    errors.push(errorOf(shared));
  }
  assert.ok(errors[19] < 0.03 && errors[19] < errors[0], String(errors));
});

test('a round with masks gives the very same version as one without', async () => {
  const task = createTask({ clip: 1, noiseMultiplier: 1 });
  const input = {
    task,
    shared: task.start,
    updates: [0, 1, 2, 3].map((index) => updateOf(index, task.start)),
  };
  assert.deepEqual(
    await runMaskedRound({ ...input, random: seededRandom(1) }),
    runRound({ ...input, random: seededRandom(1) }),
  );
});

test('the accountant agrees with its inverse, and with the privacy loss integrated numerically', () => {
  for (const [epsilon, rounds] of [
    [0.1, 1],
    [1, 5],
    [8, 20],
    [100, 1000],
  ]) {
    const multiplier = multiplierFor(epsilon, rounds);
    const spent = epsilonOf(Array(rounds).fill(multiplier));
    assert.ok(spent <= epsilon && spent > 0.999 * epsilon);
    assert.ok(epsilonOf(Array(rounds + 1).fill(multiplier)) > epsilon);
    const mu = Math.sqrt(rounds) / multiplier;
    let delta = 0;
    for (let x = 0.0005; x < 10; x += 0.001) {
      delta +=
        (Math.max(0, 1 - Math.exp(spent - (mu * mu) / 2 - mu * x)) * Math.exp((-x * x) / 2) * 0.001) /
        Math.sqrt(2 * Math.PI);
    }
    near([delta], [1e-5], 1e-9);
  }
  assert.deepEqual([epsilonOf([]), epsilonOf([3, 0])], [0, Infinity]);
  assert.throws(() => epsilonOf([NaN]), { kind: 'invalid' });
  assert.throws(() => multiplierFor(0, 20), { kind: 'invalid' });
});
