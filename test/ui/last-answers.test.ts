import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LastAnswers } from '../../lib/sdk/browser/last-answers.ts';

function countingHost() {
  let asked = 0;
  return { query: async (sql) => [`${sql}${++asked}`] };
}

test('an answer serves for as long as each load asks for it', async () => {
  const [answers, host] = [new LastAnswers(), countingHost()];
  const load = async (...queries) => (await Promise.all(queries.map(answers.nextLoad(host)))).flat();
  assert.deepEqual(await load('a', 'b'), ['a1', 'b2']);
  assert.deepEqual(await load('a', 'c'), ['a1', 'c3']);
  assert.deepEqual(await load('a', 'b'), ['a1', 'b4']);
});

test('an answer that was on its way when the data changed is not used again', async () => {
  const [answers, host] = [new LastAnswers(), countingHost()];
  const early = answers.nextLoad(host)('a');
  answers.forget();
  assert.deepEqual([await early, await answers.nextLoad(host)('a')], [['a1'], ['a2']]);
});
