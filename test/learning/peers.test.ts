/** The expected values are Flower's and dp-accounting's own. `npm run vectors:learning` asks them again. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { epsilonOf } from '../../lib/federation/accountant.ts';
import { federatedAverage } from '../../lib/federation/average.ts';
import vectors from './peers.json' with { type: 'json' };

test(`the average is within 1e-6 of FedAvg in Flower ${vectors.peers.flwr}`, (t) => {
  assert.ok(vectors.averages.length > 0);
  let worst = 0;
  for (const { name, start, clients, average } of vectors.averages) {
    const shared = { version: 0, weights: start, histogram: [] };
    const updates = clients.map(({ weights, examples }) => ({
      delta: Float32Array.from(weights, (weight, at) => weight - start[at]),
      examples,
      histogram: [],
    }));
    // Flower neither caps nor clips, so the limits are absent, or there but out of reach.
    const most = Math.max(...clients.map(({ examples }) => examples));
    for (const limits of [
      { weightCap: most, clip: null },
      { weightCap: 3 * most, clip: 50 },
    ]) {
      const task = {
        format: 1,
        model: name,
        digest: '',
        start: shared,
        noiseMultiplier: 0,
        minimumParticipants: 1,
        ...limits,
      };
      const { weights } = federatedAverage(task, shared, updates);
      const error = Math.max(...average.map((expected, at) => Math.abs(weights[at] - expected)));
      assert.ok(error <= 1e-6, `${name}: off by ${error}`);
      worst = Math.max(worst, error);
    }
  }
  t.diagnostic(`largest difference: ${worst.toExponential(1)}`);
});

test(`epsilon is within 1% of dp-accounting ${vectors.peers['dp-accounting']}`, (t) => {
  assert.ok(vectors.epsilons.length > 0);
  let worst = 0;
  for (const { runs, delta, epsilon } of vectors.epsilons) {
    const multipliers = runs.flatMap(({ multiplier, rounds }) => Array(rounds).fill(multiplier));
    const ours = epsilonOf(multipliers, delta);
    const error = Math.abs(ours / epsilon - 1);
    assert.ok(error <= 0.01, `${JSON.stringify(runs)} at delta ${delta}: ${ours}, not ${epsilon}`);
    worst = Math.max(worst, error);
  }
  t.diagnostic(`largest difference: ${(100 * worst).toPrecision(2)}%`);
});
