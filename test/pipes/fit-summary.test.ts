import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as fit from '../support/fit-writer.ts';
import { importInMemory } from '../support/pipe.ts';

const end = fit.fitTime('2024-03-05T00:10:00Z');

async function workoutWith(...fields) {
  const bytes = fit.writeFit([fit.fileId('activity'), fit.timed(18, end, [7, 'uint32', 600_000], ...fields)]);
  const { query } = await importInMemory(new URL('../../plugins/pipe/fit/', import.meta.url), [
    { name: 'a.fit', bytes },
  ]);
  return (await query('SELECT epoch(start_at) AS start_s, sport FROM metrics.workouts'))[0];
}

test('a clock that was set during a workout dates its start from its end', async () => {
  assert.equal((await workoutWith([2, 'uint32', 30])).start_s * 1000, Date.parse('2024-03-05T00:00:00Z'));
});

test('a vague sport takes the name of its sub-sport', async () => {
  for (const [name, [sport, subSport]] of Object.entries({
    padel: [64, 85],
    hiit: [10, 70],
    canoeing: [88, 0],
  })) {
    assert.equal((await workoutWith([5, 'enum', sport], [6, 'enum', subSport])).sport, name);
  }
});
