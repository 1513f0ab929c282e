import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runSeed, simulate } from './simulation.ts';

test('200 seeds of five troubled devices end with the tables of the model', async () => {
  const failures = await simulate(1, 200);
  assert.equal(failures.length, 0, failures.join('\n'));
});

test('a seed gives the same run, frame for frame', async () => {
  const [first, other, again] = [await runSeed(7), await runSeed(8), await runSeed(7)];
  assert.deepEqual(again, first);
  assert.notEqual(other.trace, first.trace);
});
