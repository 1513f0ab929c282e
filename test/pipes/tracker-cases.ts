// Layouts modelled on people's spreadsheets and on apps' exports; the rows are invented.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import bank from '../../plugins/pipe/bank-csv/index.ts';
import { readTable } from './table-fixtures.ts';

const month = (first) => Array.from({ length: 31 }, (_, day) => first[day] ?? '');
const dayNumbers = Array.from({ length: 31 }, (_, day) => day + 1);

const trackers = {
  'boxes, units and a total': [
    'Habits,,,\nDate,Meditate,Sleep,Weight\n"Mon, Apr 14, 2025",TRUE,7:30,70.5 kg\n"Tue, Apr 15, 2025",FALSE,,70 kg\nTotal,1,,',
    '04-14 meditate=1 sleep=450 weight=70.5; 04-15 meditate=0 weight=70',
  ],
  German: [
    'Datum;Gewicht;Schritte;Schlaf\n14.04.25;70,5;8.432;7h 30m',
    '04-14 gewicht=70.5 schlaf=450 schritte=8432',
  ],
  French: ['Jour;Pas;Sommeil (h)\nlundi 14 avril 2025;8 432;7h30', '04-14 pas=8432 sommeil_h=7.5'],
  Russian: ['Дата;Вес\n14 апреля 2025 г.;70,5', '04-14 вес=70.5'],
  Notion: ['Name,Date,Done %\nMon,"April 14, 2025 9:00 AM (GMT+2)",50%', '04-14 done=50'],
  'full-width digits': ['Date,Weight\n2025-04-14,７０．５', '04-14 weight=70.5'],
  'a date in three columns': ['Year,Month,Day,Mood\n2025,April,14,3', '04-14 mood=3'],
  'a date that lost its format': ['Date,Mood\n45761,3', '04-14 mood=3'],
  'a row for each reading': [
    'Day,Metric,Unit,Amount\n2025-04-14,Weight,kg,70.5\n2025-04-14,Heart Rate,bpm,55',
    '04-14 heart_rate=55 weight=70.5',
  ],
  'several rows a day': [
    'Date,Steps,Weight\n2025-04-14,10,70\n2025-04-14,5,71',
    '04-14 steps=15 weight=70.5',
  ],
  'boxes for days to come': ['Date,Gym,Cups\n2025-04-14,FALSE,0\n2199-04-15,FALSE,0', '04-14 cups=0 gym=0'],
  'an x among ticks': ['Date,Gym,Read\n2025-04-14,✓,\n2025-04-15,x,x', '04-14 gym=1; 04-15 gym=0 read=1'],
  'errors of formulas': [
    'Date,Pace\n2025-04-14,#DIV/0!\n2025-04-15,#DIV/0!\n2025-04-16,3.5',
    '04-14; 04-15; 04-16 pace=3.5',
  ],
  "a week's row and a total with a date": [
    'Date,Label,Steps\n2025-04-14,,8\n2025-04-15,,9\nWeek 16,,17\n2025-04-15,Total,17',
    '04-14 steps=8; 04-15 steps=9',
  ],
  'a reading called Total': [
    'Date,Type,Value\n2025-04-14,LDL,100\n2025-04-14,Total,190',
    '04-14 ldl=100 total=190',
  ],
  'grouped headings': [
    ',Morning,Evening\nDate,Pulse,Pulse\n2025-04-14,55,70',
    '04-14 evening_pulse=70 morning_pulse=55',
  ],
  'a box of averages beside the table': [
    'Date,Weight,,Average,70.3\n2025-04-14,70.5,,Min,70.1\n2025-04-15,70.1,,Max,70.5',
    '04-14 weight=70.5; 04-15 weight=70.1',
  ],
  'one table below another': [
    'Date,Weight\n2025-04-14,70.5\n\nDate,Steps\n2025-04-16,8000',
    '04-14 weight=70.5; 04-16 steps=8000',
  ],
  'one table beside another': [
    'Date,Weight,,Date,Steps\n2025-04-14,70.5,,2025-04-16,8000',
    '04-14 weight=70.5; 04-16 steps=8000',
  ],
  'dates across': [
    'Habit,4/14/2025,4/15/2025,4/16/2025\nGym,x,,x\nPages,12,30,',
    '04-14 gym=1 pages=12; 04-15 pages=30; 04-16 gym=1',
  ],
};
for (const [name, [text, expected]] of Object.entries(trackers)) {
  test(name, async () => {
    const { recognised, found } = await readTable(`${text}\n`);
    assert.deepEqual([recognised, found], ['yes', expected]);
    assert.equal(bank.recognises({ name: 'file', head: Buffer.from(text) }), 'no');
  });
}

test("a month's grid takes its month from the title, and only the days that it has", async () => {
  const grid = `Habit,Goal,${dayNumbers}\n,,${month('SSMTWTF'.repeat(5))}\nGym,12,${month(['x', '', 'x'])}\n`;
  const { found } = await readTable(`Habits for February 2025\n${grid}`);
  assert.match(found, /^02-01 gym=1; 02-02; 02-03 gym=1;.* 02-28$/);
  await assert.rejects(readTable(grid), /Line 1 numbers the days of a month that is not named/);
});

test('a time in UTC falls on the local day, and a plain date on its own', async () => {
  const text = 'Timestamp,Mood\n2025-04-15T02:00:00Z,3\n2025-04-17T00:00:00Z,4\n';
  assert.equal((await readTable(text, { timezone: 'America/Denver' })).found, '04-14 mood=3; 04-17 mood=4');
});

test('what a table cannot settle is asked, with its rows and choices that settle it', async () => {
  for (const [option, text, readings] of [
    ['dateOrder', 'Date,Mood\n03/04/2025,3', ['04-03 mood=3', '03-04 mood=3']],
    ['decimalMark', 'Date,Water\n2025-04-14,"1,250"', ['04-14 water=1250', '04-14 water=1.25']],
    ['durations', 'Date,Piano\n2025-04-14,1:30', ['04-14 piano=90', '04-14 piano=1.5']],
    ['dateColumn', 'Begun,Ended,Pages\n2025-04-14,2025-04-15,9', ['04-14 pages=9', '04-15 pages=9']],
    ['perDay', 'Date,Fat\n2025-04-14,2\n2025-04-14,4', ['04-14 fat=6', '04-14 fat=3', '04-14 fat=4']],
  ]) {
    const error = await readTable(text).catch((thrown) => thrown);
    assert.deepEqual([error.option, error.question.preview[0]], [option, text.split('\n')[0].split(',')]);
    const answered = error.question.choices.map(({ value }) => readTable(text, { [option]: value }));
    assert.deepEqual(
      (await Promise.all(answered)).map(({ found }) => found),
      readings,
    );
  }
});

test('what would be misread is refused, with its cause', async () => {
  for (const [text, cause] of [
    ['Date,Weight,Steps\n2025-04-14,70,5,8000', /Line 2 has 4 cells where 3/],
    ['Date,Weight\n2025-04-14,70 kg\n2025-04-15,154 lb', /Line 3.*another unit/],
    ['Date,Steps\n14-Apr,8000', /Line 2.*lacks a year/],
    ['Date,Steps\n2025-02-30,8000', /Line 2.*not a date/],
    ['Date,Person,Weight\n2025-04-14,A,80\n2025-04-14,B,60', /names 2 people/],
    ['2025-04-14,8000\n2025-04-15,9000', /no header/],
    ['Date,Steps,Mood\n2025-04-14,8000,3\n2025-04-15,90', /cut off/],
  ])
    await assert.rejects(readTable(text), cause);
});

test('cells and columns that are left out are named', async () => {
  const { said } = await readTable(
    'Date,Steps,Bedtime,Note\n2025-04-14,8000,23:10,ok\n2025-04-15,10k,0:15,\n,70,,\n',
  );
  for (const part of [/"10k" on line 3/, /times of day.*bedtime/, /as text: note/, /no date.*line 4/])
    assert.match(said, part);
});
