import assert from 'node:assert/strict';
import { test } from 'node:test';
import { openEngine } from '../../services/learner/engine/engine.ts';
import { createRandom } from '../../services/learner/engine/random.ts';
import { schedule } from '../../services/learner/engine/schedule.ts';

const squared = { name: 'squared' };
const linear = { inputs: 2, layers: [{ units: 1 }], loss: squared };
const oneStep = { epochs: 1, learningRate: 1, weightDecay: 0 };
const floats = (...values) => Float32Array.from(values);
const noise = (length, random) => Float32Array.from({ length }, () => 2 * random() - 1);

async function open(t, architecture) {
  const engine = await openEngine(architecture);
  t.after(() => engine.close());
  return engine;
}

function assertClose(actual, expected, tolerance) {
  assert.equal(actual.length, expected.length);
  actual.forEach((value, index) =>
    assert.ok(Math.abs(value - expected[index]) <= tolerance, `${index}: ${value} is not ${expected[index]}`),
  );
}

for (const loss of [squared, { name: 'huber', delta: 0.6 }, { name: 'cross_entropy' }]) {
  for (const stack of ['none', 'relu', 'tanh', 'none none', 'relu relu none', 'tanh relu tanh']) {
    test(`the gradient of ${loss.name} through "${stack}" matches finite differences`, async (t) => {
      const layers = stack.split(' ').map((activation, index) => ({ units: 3 + index, activation }));
      const engine = await open(t, { inputs: 2, layers, loss });
      const random = createRandom(7);
      const count = 5;
      const { units } = layers.at(-1);
      const oneHot = (_, index) => Number(index % units === Math.floor(index / units) % units);
      const y =
        loss.name === 'cross_entropy'
          ? Float32Array.from({ length: count * units }, oneHot)
          : noise(count * units, random);
      const examples = { count, x: noise(count * 2, random), y };
      const weights = noise(engine.parameterCount, random);

      const trained = await engine.train(weights, examples, oneStep, 0);
      const gradient = weights.map((weight, index) => weight - trained[index]);
      const differences = [];
      const h = 1e-3;
      for (const [index, weight] of weights.entries()) {
        const above = await engine.loss(weights.with(index, weight + h), examples);
        const below = await engine.loss(weights.with(index, weight - h), examples);
        differences.push((above - below) / (2 * h));
      }
      assertClose(gradient, differences, 3e-4);
      assert.ok(
        gradient.subarray(0, 6).some((slope) => Math.abs(slope) > 3e-3),
        'the first layer must have a gradient well above the tolerance',
      );
    });
  }
}

test('weights are each matrix row by row, then its biases', async (t) => {
  const layers = [{ units: 2, activation: 'relu' }, { units: 1 }];
  const engine = await open(t, { inputs: 2, layers, loss: squared });
  const weights = floats(1, 2, 3, 4, 0.5, -20, 10, 100, 7);
  assert.deepEqual(await engine.predict(weights, floats(1, 2, 0, 6)), floats(82, 592));
});

test('each loss has the value of its formula', async (t) => {
  const lossAt = async (loss, biases, y) => {
    const engine = await open(t, { inputs: 1, layers: [{ units: 2 }], loss });
    return engine.loss(floats(0, 0, ...biases), { count: 1, x: floats(0), y: floats(...y) });
  };
  assert.equal(await lossAt(squared, [1, -5], [0, 0]), 13);
  assert.equal(await lossAt({ name: 'huber', delta: 2 }, [1, -5], [0, 0]), (0.5 + 8) / 2);
  assertClose([await lossAt({ name: 'cross_entropy' }, [0, Math.log(3)], [1, 0])], [Math.log(4)], 1e-6);
  assert.equal(await lossAt({ name: 'cross_entropy' }, [0, 1000], [1, 0]), 1000);
});

test('short last batches and weight decay follow plain SGD, across calls into the runtime', async (t) => {
  const engine = await open(t, linear);
  const random = createRandom(1);
  const examples = { count: 7, x: noise(14, random), y: noise(7, random) };
  // Powers of two: any other decay is rounded to 32 bits, and a thousand steps compound the difference.
  const training = { epochs: 345, batchSize: 3, learningRate: 2 ** -9, weightDecay: 2 ** -3 };
  const job = { ...training, count: 7, parameterCount: 3, factor: 1, random: createRandom(5) };
  const stretches = [...schedule(job)];
  assert.ok(stretches.length > 1);
  const order = stretches.flatMap(({ batches, factors }) =>
    Array.from(batches).filter((_, at) => factors[at] > 0),
  );

  let expected = [1, -1, 0.5];
  for (let epoch = 0; epoch < training.epochs; epoch++) {
    const rows = order.splice(0, 7);
    assert.deepEqual(rows.toSorted(), [0, 1, 2, 3, 4, 5, 6]);
    for (const batch of [rows.slice(0, 3), rows.slice(3, 6), rows.slice(6)]) {
      const gradient = [training.weightDecay * expected[0], training.weightDecay * expected[1], 0];
      for (const row of batch) {
        const features = [examples.x[2 * row], examples.x[2 * row + 1], 1];
        const residual = features.reduce((sum, value, at) => sum + value * expected[at], -examples.y[row]);
        features.forEach((value, at) => (gradient[at] += (2 * residual * value) / batch.length));
      }
      expected = expected.map((weight, at) => weight - training.learningRate * gradient[at]);
    }
  }
  assertClose(await engine.train(floats(1, -1, 0.5), examples, training, 5), expected, 1e-5);
});

test('a network starts at 0, learns exclusive or, and repeats itself for a seed', async (t) => {
  const architecture = { inputs: 2, layers: [{ units: 8, activation: 'tanh' }, { units: 1 }], loss: squared };
  const [engine, twin] = [await open(t, architecture), await open(t, architecture)];
  const examples = { count: 4, x: floats(0, 0, 0, 1, 1, 0, 1, 1), y: floats(0, 1, 1, 0) };
  const training = { epochs: 1000, batchSize: 3, learningRate: 0.05, weightDecay: 0 };
  const start = engine.initialWeights(3);
  assertClose(await engine.predict(start, examples.x), [0, 0, 0, 0], 0);

  const [trained, reordered] = await Promise.all(
    [1, 2].map((seed) => engine.train(start, examples, training, seed)),
  );
  assertClose(await engine.predict(trained, examples.x), examples.y, 0.05);
  assert.deepEqual(await twin.train(start, examples, training, 1), trained);
  assert.notDeepEqual(reordered, trained);
  assert.deepEqual(start, twin.initialWeights(3));
  assert.notDeepEqual(start, twin.initialWeights(4));
});

test('views into larger arrays are read from their own start', async (t) => {
  const engine = await open(t, linear);
  const all = floats(9, 1, 2, 3, 10, 100, 9);
  assert.deepEqual(await engine.predict(all.subarray(1, 4), all.subarray(4, 6)), floats(213));
});

test('no examples change nothing', async (t) => {
  const engine = await open(t, linear);
  const none = { count: 0, x: floats(), y: floats() };
  assert.deepEqual(await engine.train(floats(1, 2, 3), none, oneStep, 0), floats(1, 2, 3));
  assert.deepEqual(await engine.predict(floats(1, 2, 3), none.x), floats());
  assert.equal(await engine.loss(floats(1, 2, 3), none), 0);
});

test('bad input is refused with its place', async (t) => {
  const engine = await open(t, linear);
  const weights = floats(1, 2, 3);
  const good = { count: 2, x: floats(1, 2, 3, 4), y: floats(1, 2) };
  const train = (examples, training) =>
    engine.train(weights, { ...good, ...examples }, { ...oneStep, ...training }, 0);
  const refuses = (work, message) => assert.rejects(work, { name: 'ShenasError', message });

  await refuses(train({ x: floats(1, 2, NaN, 4) }), /Feature 1 of example 2 is NaN/);
  await refuses(train({ y: floats(1e39, 2) }), /Target 1 of example 1 is Infinity/);
  await refuses(train({ count: 3 }), /3 examples need 2 features/);
  await refuses(train({}, { batchSize: 0 }), /batchSize/);
  await refuses(train({}, { epochs: 200 }), /diverged. Lower the learning rate/);
  await refuses(engine.train(weights, good, oneStep, NaN), /seed/);
  await refuses(engine.loss(floats(1, 2), good), /3 weights, but 2/);
  await refuses(engine.predict(floats(1, NaN, 3), good.x), /Weight 2 is NaN/);
  await refuses(engine.predict(weights, floats(1, 2, 3)), /whole rows of 2/);
  await refuses(engine.predict(weights, floats(3e38, 3e38)), /too large/);
  await refuses(openEngine({ ...linear, layers: [] }), /layers/);
  await refuses(openEngine({ ...linear, inputs: 1e9 }), /smaller layers/);

  const classifier = await open(t, { inputs: 1, layers: [{ units: 2 }], loss: { name: 'cross_entropy' } });
  for (const y of [floats(1, 1), floats(2, -1)]) {
    await refuses(classifier.loss(floats(0, 0, 0, 0), { count: 1, x: floats(1), y }), /1 for its class/);
  }
  await engine.close();
  await refuses(engine.predict(weights, good.x), /closed/);
});
