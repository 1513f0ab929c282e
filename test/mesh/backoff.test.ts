import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createEarlyRetry, pauseAfter } from '../../services/mesh/relay/backoff.ts';

test('a pause doubles up to half a minute, and chance takes off up to half', () => {
  const pauses = (chance) => [0, 1, 2, 50].map((failures) => pauseAfter(failures, 1000, () => chance));
  assert.deepEqual(pauses(1), [1000, 2000, 4000, 30_000]);
  assert.deepEqual(pauses(0), [500, 1000, 2000, 15_000]);
});

test('an outage gets five early tries, and the next outage its own', (t) => {
  t.mock.timers.enable({ apis: ['setTimeout', 'Date'] });
  const retry = t.mock.fn();
  const early = createEarlyRetry(retry, Date.now);
  function failFor(halfMinutes) {
    for (let passed = 0; passed < halfMinutes; passed++) {
      early.noteFailure();
      early.noteFailure();
      t.mock.timers.tick(30_000);
    }
    return retry.mock.callCount();
  }
  assert.equal(failFor(1), 1);
  assert.equal(failFor(20), 5);
  t.mock.timers.tick(120_000);
  assert.equal(failFor(2), 7);
  early.noteFailure();
  early.cancel();
  assert.equal(failFor(2), 7);
});
