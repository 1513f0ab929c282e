import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { tableShape } from '../../lib/sdk/tables/index.ts';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import pipe from '../../plugins/pipe/bank-csv/index.ts';
import { withRememberedAnswers } from '../../services/ingestion/answers.ts';
import { folderWith } from './fixtures.ts';

function importerIn(stateFolder) {
  return async (text, given = {}, remember = true) => {
    const notes = [];
    const options = { timezone: 'UTC', ...given };
    const { tables } = await withRememberedAnswers(
      { stateFolder, pipeName: 'bank-csv', options, remember, note: (note) => notes.push(note) },
      {
        shape: async () => pipe.shapeOf({ name: 'file', head: Buffer.from(text) }),
        read: (answers) => runFilePipe(pipe, { name: 'file', bytes: text }, { options: answers }),
        digest: async (result) => JSON.stringify(result.tables),
        discard: async () => undefined,
      },
    );
    return { ...tables.transactions[0], said: notes.join('\n') };
  };
}
const dated = (date, header = 'Date,Payee,Amount') => `${header}\n${date},Shop,-3.10\n`;

test('an answer holds for the next file of that shape, until a flag replaces it', async (t) => {
  const folder = folderWith(t, {});
  const load = importerIn(folder);
  assert.match((await load(dated('03/04/2025'), { dateOrder: 'dmy' })).said, /Remembered --date-order/);
  const next = await load(dated('05/06/2025'));
  assert.equal(next.date, '2025-06-05');
  assert.match(next.said, /Took --date-order dmy/);
  assert.equal((await load(dated('05/26/2025'))).date, '2025-05-26');
  await assert.rejects(load(dated('05/06/2025', 'Date,Description,Amount')), { option: 'dateOrder' });

  await load(dated('03/04/2025'), { dateOrder: 'mdy' });
  assert.equal((await load(dated('05/06/2025'))).date, '2025-05-06');
  const [file] = readdirSync(folder);
  assert.doesNotMatch(readFileSync(join(folder, file), 'utf8'), /payee|shop/i);
  writeFileSync(join(folder, file), '{"format":');
  await assert.rejects(load(dated('05/06/2025')), { option: 'dateOrder' });
});

test('a dry run, and a flag that the file did not need, teach nothing', async (t) => {
  const load = importerIn(folderWith(t, {}));
  await load(dated('03/04/2025'), { dateOrder: 'dmy' }, false);
  await load(dated('03/24/2025'), { dateOrder: 'dmy' });
  await assert.rejects(load(dated('05/06/2025')), { option: 'dateOrder' });
});

test('remembered signs are doubted for a file that looks like another account', async (t) => {
  const load = importerIn(folderWith(t, {}));
  const amounts = (...values) =>
    `Date,Payee,Amount\n${values.map((value) => `2025-04-14,Shop,${value}\n`).join('')}`;
  await load(amounts(3, 4), { spending: 'positive' });
  assert.equal((await load(amounts(5, 6, -7))).amount, '-5');
  await assert.rejects(load(amounts(-5, -6, 900)), { option: 'spending' });
});

test('a shape ignores titles, rows and encoding, but not headings or the way of writing dates', () => {
  const shape = (bytes) => tableShape({ head: Buffer.from(bytes) });
  const plain = shape(dated('03/04/2025'));
  assert.equal(shape(`Exported,30/04/2025\nAccount,12345678\n\n${dated('3/4/2025')}`), plain);
  assert.equal(shape(Buffer.from(`\uFEFF${dated('13/05/2026')}Total,,-3.10\n`, 'utf16le')), plain);
  assert.notEqual(shape(dated('03-04-2025')), plain);
  assert.equal(shape('03/04/2025,Shop,-3.10\n'), shape('April\n05/04/2025,Inn,9\n06/04/2025,Bar,1\n'));
  assert.notEqual(shape('03/04/2025,Shop,-3.10\n'), shape('03/04/2025,Shop,-3.10,7.00\n'));
});
