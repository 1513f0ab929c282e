import assert from 'node:assert/strict';
import { test } from 'node:test';
import pipe from '../../plugins/pipe/daylio/index.ts';
import { importInMemory } from '../support/pipe.ts';
import { readFile, testResavedAndDamaged, testSamples } from './text-pipe-checks.ts';

const header = 'full_date,date,weekday,time,mood,activities,note_title,note\n';
const entry = (time, mood, rest = ',,') => `2020-03-29,29 March,Sunday,${time},${mood},${rest}\n`;

testSamples(pipe, /^daylio\//);
testResavedAndDamaged(
  pipe,
  header + entry('9:15 pm', 'rad', 'café | walk,Hi,"a, b\nc"') + entry('08:00', 'meh'),
);

test('pitfall 26: a date stays a date west of UTC, and notes lose only their markup', async () => {
  const text = header + entry('12:05\u202FAM', 'good', ',,<b>I</b> <3 you<br>a &amp; b');
  const [row] = (await readFile(pipe, text, { timezone: 'America/Los_Angeles' })).rows;
  assert.deepEqual([row.date, row.time, row.note], ['2020-03-29', '00:05', 'I <3 you\na & b']);
});

test('paragraphs and lists keep their words apart, and numbered characters are read', async () => {
  const note = 'one<div>two</div><ul><li>a</li><li><b>b</b></li></ul><p>&#233;&#55357;&#56832;&#x1F600;</p>';
  const { rows } = await readFile(pipe, header + entry('08:00', 'good', `,,${note}`));
  assert.equal(rows[0].note, 'one\ntwo\n- a\n- b\né😀😀');
});

test("other countries' clocks are read, an impossible time is refused, and totals are counted", async () => {
  const times = ['9:15 em', 'ÖS 9:15', '9:15 p. m.', '21.15.00', '晚上9:15'];
  const text = `${header}${times.map((time) => entry(time, 'good')).join('')}Total,5\n`;
  const { rows, skipped } = await readFile(pipe, text);
  assert.deepEqual(
    rows.map(({ time }) => time),
    Array(5).fill('21:15'),
  );
  assert.deepEqual(skipped, [{ reason: 'totals', rows: 1 }]);
  await assert.rejects(readFile(pipe, header + entry('13:00 am', 'good')), /Line 2.*not a time/);
});

test('translated headers and moods, and the older layout, are read', async () => {
  for (const text of [
    'Datum;Datum;Wochentag;Uhrzeit;Stimmung;Aktivitäten;Notiz\n29.03.2020;29. März;Sonntag;19:05;Lausig;Yoga;\n',
    'year,date,weekday,time,mood,activities,note\n2020,March 29,Sunday,7:05 pm,awful,Yoga,\n',
  ]) {
    const {
      recognised,
      rows: [row],
    } = await readFile(pipe, text);
    assert.deepEqual(
      [recognised, row.date, row.time, row.mood, row.activities],
      ['yes', '2020-03-29', '19:05', 1, ['Yoga']],
    );
  }
  assert.equal(
    pipe.recognises({ name: 'mine.csv', head: Buffer.from('date,time,mood,activities,note\n') }),
    'no',
  );
});

test('a custom mood has no level until the setting gives one', async () => {
  const text = header + entry('10:00', 'Sad ') + entry('09:00', 'good++') + entry('08:00', 'good');
  const { rows, said } = await readFile(pipe, text);
  assert.deepEqual(
    rows.map(({ mood }) => mood),
    [4, null, null],
  );
  assert.match(said, /"Sad"/);
  const set = await readFile(pipe, text, { settings: { moods: 'sad:2, good++:4.5' } });
  assert.deepEqual(
    set.rows.map(({ mood }) => mood),
    [4, 4.5, 2],
  );
  await assert.rejects(readFile(pipe, text, { settings: { moods: 'sad:9' } }), /from 1 to 5/);
});

test("an edit replaces its entry, one minute holds two, and the day's mood is the mean", async () => {
  const texts = [
    header + entry('8:00 pm', 'bad'),
    header + entry('21:00', 'tired') + entry('20:00', 'rad') + entry('20:00', 'good', 'walk,Title,Body'),
  ];
  const { query } = await importInMemory(
    new URL('../../plugins/pipe/daylio/', import.meta.url),
    texts.map((bytes) => ({ name: 'file', bytes })),
  );
  assert.deepEqual(await query('SELECT text, mood, tags FROM metrics.journal ORDER BY id'), [
    { text: 'Title\n\nBody', mood: 4, tags: ['walk'] },
    { text: null, mood: 5, tags: [] },
    { text: null, mood: null, tags: ['mood: tired'] },
  ]);
  assert.deepEqual(await query('SELECT date, metric, value FROM metrics.daily'), [
    { date: '2020-03-29', metric: 'mood', value: 4.5 },
  ]);
});
