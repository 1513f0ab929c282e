import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import { InputError } from '../../lib/sdk/index.ts';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';

const samples = new URL('../../../shared/samples/', import.meta.url);

export async function readFile(pipe, bytes, run = {}) {
  const result = await runFilePipe(pipe, { name: 'file', bytes }, run);
  return { ...result, rows: Object.values(result.tables)[0] ?? [], said: result.notes.join('\n') };
}

function summarise(rows) {
  const dates = rows.map(({ date }) => date).sort();
  const byMood = Object.entries(Object.groupBy(rows, (row) => row.mood_name));
  return {
    count: rows.length,
    sum: rows.reduce((sum, { amount }) => sum + Number(amount), 0).toFixed(2),
    currency: rows[0].currency,
    dates,
    first_date: dates[0],
    last_date: dates.at(-1),
    distinct_days: new Set(dates).size,
    moods: Object.fromEntries(byMood.map(([name, some]) => [name, some.length])),
  };
}

export function testSamples(pipe, ownPaths) {
  const skip = !existsSync(samples) && 'needs ../shared/samples';
  test('its samples in ../shared give the expected answers, and it claims no others', { skip }, async () => {
    const answers = Object.entries(JSON.parse(readFileSync(new URL('expected.json', samples), 'utf8')));
    assert.ok(answers.some(([path]) => ownPaths.test(path)));
    for (const [path, answer] of answers) {
      if (!/\.\w+$/.test(path) || !existsSync(new URL(path, samples))) continue;
      const bytes = readFileSync(new URL(path, samples));
      const isOwn = ownPaths.test(path);
      assert.equal(
        pipe.recognises({ name: 'file', head: bytes.subarray(0, 65_536) }),
        isOwn ? 'yes' : 'no',
        path,
      );
      for (const timezone of isOwn ? ['Pacific/Auckland', 'America/Los_Angeles'] : []) {
        const { rows, said } = await readFile(pipe, bytes, {
          options: { timezone, dateOrder: answer.args?.[1] },
        });
        for (const [name, value] of Object.entries(summarise(rows))) {
          if (name in answer) assert.deepEqual(value, answer[name], `${path}: ${name}`);
        }
        if (answer.balances_reconcile) assert.doesNotMatch(said, /balance/);
      }
    }
  });
}

/** `text` holds letters beyond ASCII, and only those of Latin-1. */
export function testResavedAndDamaged(pipe, text) {
  test('other encodings and line ends give the same rows', async () => {
    const { rows } = await readFile(pipe, text);
    assert.ok(rows.length > 0);
    for (const bytes of [
      `\uFEFF${text}`,
      `\n\n${text}\n\n`,
      text.replaceAll('\n', '\r\n'),
      text.replaceAll('\n', '\r'),
      Buffer.from(text, 'latin1'),
      Buffer.from(`\uFEFF${text}`, 'utf16le'),
      Buffer.from(text, 'utf16le').swap16(),
    ]) {
      const resaved = await readFile(pipe, bytes);
      assert.deepEqual([resaved.recognised, resaved.rows], ['yes', rows]);
    }
  });

  test('accents written as two characters give the same names and tags', async () => {
    const labelsOf = async (bytes) =>
      (await readFile(pipe, bytes)).rows.map((row) =>
        row.amount ? row : [row.mood_name, row.activities, row.tags],
      );
    assert.deepEqual(await labelsOf(text.normalize('NFD')), await labelsOf(text));
  });

  test('a damaged file gives rows or a message, never a crash', async () => {
    let seed = 6;
    const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
    let refused = 0;
    for (let round = 0; round < 100; round++) {
      const at = below(text.length);
      const inserted = ['', String.fromCharCode(below(256)), text.slice(below(text.length)).slice(0, 30)][
        below(3)
      ];
      const damaged = text.slice(0, at) + inserted + text.slice(at + [0, 1, 9, text.length][below(4)]);
      await readFile(pipe, damaged).catch((error) => {
        assert.ok(error instanceof InputError, `${error.stack}\n${damaged}`);
        refused++;
      });
    }
    assert.ok(refused > 0 && refused < 100);
  });

  // A pattern that searches the rest of the file again for each of these would take minutes.
  test('long runs of unclosed markup give rows or a message', async () => {
    const at = text.search(/\P{ASCII}/u);
    for (const run of ['<!--', '<![CDATA[', '<?', '![', '`', '&#', '<p>']) {
      const flooded = `${text.slice(0, at)}${run.repeat(40_000)}<a b=${' '.repeat(100_000)}${text.slice(at)}`;
      await readFile(pipe, flooded).catch((error) => assert.ok(error instanceof InputError, error.stack));
    }
  });
}
