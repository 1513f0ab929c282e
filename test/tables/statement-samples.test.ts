// Reads the public sample files in ../shared/samples, which are not part of the repository.
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { test } from 'node:test';
import bankCsv from '../../plugins/pipe/bank-csv/index.ts';
import ofx from '../../plugins/pipe/ofx/index.ts';
import { importInMemory } from '../support/pipe.ts';

const samples = new URL('../../../shared/samples/', import.meta.url);
const skip = !existsSync(samples) && 'needs ../shared/samples';

test('each sample statement gives its answer, and no other sample is claimed', { skip }, async () => {
  const answers = JSON.parse(readFileSync(new URL('expected.json', samples), 'utf8'));
  for (const path of readdirSync(samples, { recursive: true })) {
    if (!statSync(new URL(path, samples)).isFile()) continue;
    const bytes = readFileSync(new URL(path, samples));
    const answer = answers[path];
    for (const [name, pipe, ending] of [
      ['bank-csv', bankCsv, '.csv'],
      ['ofx', ofx, '.ofx'],
    ]) {
      const isOwn = answer?.kind === 'transactions' && path.endsWith(ending);
      assert.equal(
        pipe.recognises({ name: 'file', head: bytes.subarray(0, 65_536) }),
        isOwn ? 'yes' : 'no',
        path,
      );
      if (!isOwn) continue;
      const plugin = new URL(`../../plugins/pipe/${name}/`, import.meta.url);
      const { query } = await importInMemory(plugin, [{ name: 'file', bytes }], {
        dateOrder: answer.args?.[1],
      });
      const [{ text, ...found }] =
        await query(`SELECT count(DISTINCT id)::INT AS count, sum(amount)::DECIMAL(18, 2) AS sum,
        min(date) AS first, max(date) AS last, string_agg(payee) AS text FROM metrics.transactions`);
      assert.deepEqual(
        found,
        { count: answer.count, sum: answer.sum, first: answer.first_date, last: answer.last_date },
        path,
      );
      assert.ok(text.includes(answer.must_contain_text ?? ''), path);
    }
  }
});
