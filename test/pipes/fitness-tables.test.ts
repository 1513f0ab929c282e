/** The CSV files of Strava, Garmin and Fitbit, as spreadsheets save them again. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import fitbit from '../../plugins/pipe/fitbit/index.ts';
import garmin from '../../plugins/pipe/garmin-activities/index.ts';
import strava from '../../plugins/pipe/strava/index.ts';
import { csv, fitbitReport } from './garmin-fitbit-fixtures.ts';

const read = (pipe, bytes, options) =>
  runFilePipe(pipe, { name: 'file.csv', bytes }, { options: { distanceUnit: 'km', ...options } });

const tables = [
  {
    pipe: strava,
    header:
      'Activity ID,Activity Date,Activity Name,Activity Type,Elapsed Time,Distance,Moving Time,Distance',
    rows: [
      ['1', '2024-03-05 22:00:00', 'Süd, früh', 'Run', 4200, 5.1, 1600, 5103],
      ['2', '2024-03-25 07:00:00', 'Bad', 'Ride', 900, 7.25, 840, 7250],
    ],
    first: { name: 'Süd, früh', start_at: '2024-03-05T22:00:00.000Z', moving_s: 1600, distance_m: 5103 },
  },
  {
    pipe: garmin,
    header: 'Activity Type,Date,Favorite,Title,Distance,Calories,Time',
    rows: [
      ['Running', '2024-03-05 22:00:00', 'false', 'Süd, früh', 10.02, 1010, '00:50:00'],
      ['Pool Swim', '2024-03-25 07:00:00', 'false', 'Bad', 1500, 300, '00:30:00'],
    ],
    first: { title: 'Süd, früh', date: '2024-03-05', duration_s: 3000, distance_m: 10_020 },
  },
  {
    pipe: fitbit,
    header: 'timestamp,steps,data source',
    rows: [
      ['2024-03-05T22:00:00Z', 1400, 'Zoë'],
      ['2024-03-25T07:00:00Z', 28, 'Zoë'],
    ],
    first: { origin: 'google/Zoë', date: '2024-03-05', steps: 1400 },
  },
  {
    pipe: fitbit,
    header: 'timestamp,rmssd,nremhr',
    rows: [
      ['2024-03-05 00:00:00', 41.512, 54],
      ['2024-03-25 00:00:00', 38.125, 55],
    ],
    first: { metric: 'hrv_ms', date: '2024-03-05', value: 41.512 },
  },
];

function write({ header, rows }, { separator = ',', locale, date = '$&', order = (cells) => cells } = {}) {
  const spell = (cell) =>
    typeof cell === 'string'
      ? cell.replace(/^(\d{4})-(\d\d)-(\d\d)(?= )/, date)
      : cell.toLocaleString(locale ?? 'en', { useGrouping: Boolean(locale) });
  const quote = (text) => (text.includes(separator) ? `"${text}"` : text);
  const lines = [header.split(','), ...rows].map((cells) =>
    order(cells).map(spell).map(quote).join(separator),
  );
  return `${lines.join('\n')}\n`;
}

const forms = {
  'a byte-order mark': (table) => `\uFEFF${write(table)}`,
  'UTF-16 with tabs': (table) => Buffer.from(`\uFEFF${write(table, { separator: '\t' })}`, 'utf16le'),
  'big-endian UTF-16 with no mark': (table) => Buffer.from(write(table), 'utf16le').swap16(),
  'Windows-1252': (table) => Buffer.from(write(table), 'latin1'),
  CRLF: (table) => write(table).replaceAll('\n', '\r\n'),
  CR: (table) => write(table).replaceAll('\n', '\r'),
  'empty rows': (table) => write(table).replaceAll('\n', '\n\n'),
  'a title and a total': (table) => `My export\n\n${write(table)}Total,12\n`,
  'headers in capitals': (table) => write({ ...table, header: table.header.toUpperCase() }),
  'columns reversed': (table) => write(table, { order: (cells) => cells.toReversed() }),
  'American numbers and dates': (table) => write(table, { locale: 'en', date: '$2/$3/$1' }),
  'German numbers and dates': (table) => write(table, { separator: ';', locale: 'de', date: '$3.$2.$1' }),
  'French numbers and dates': (table) => write(table, { separator: ';', locale: 'fr', date: '$3/$2/$1' }),
};

for (const [name, form] of Object.entries(forms)) {
  test(`the same rows with ${name}`, async () => {
    for (const table of tables) {
      const { tables: expected } = await read(table.pipe, write(table));
      assert.partialDeepStrictEqual(Object.values(expected).flat()[0], table.first);
      const resaved = await read(table.pipe, form(table));
      assert.deepEqual([resaved.recognised, resaved.tables], ['yes', expected], table.header);
    }
  });
}

test('dates that show no order are asked about', async () => {
  for (const table of tables.filter(({ header }) => !header.includes('steps'))) {
    const text = write({ ...table, rows: table.rows.slice(0, 1) }, { date: '$3/$2/$1' });
    await assert.rejects(read(table.pipe, text), { option: 'dateOrder' });
    const { tables: answered } = await read(table.pipe, text, { dateOrder: 'dmy' });
    assert.partialDeepStrictEqual(Object.values(answered).flat(), [table.first]);
  }
});

test("Fitbit's report gives steps, nights and the weights that are new", async () => {
  const { tables: found, skipped } = await read(fitbit, fitbitReport.bytes);
  assert.partialDeepStrictEqual(found, {
    steps: [{ date: '2020-03-21', steps: 10_123 }],
    sleep: [{ date: '2020-03-22', local_start: '2020-03-21T23:15:00', asleep_min: 420 }],
    readings: [{ date: '2020-03-21', value: 70.5 }],
  });
  assert.deepEqual(Object.fromEntries(skipped.map(({ reason, rows }) => [reason, rows])), {
    'food, which this pipe does not read': 2,
    'no new weight': 1,
    'no reading': 1,
  });
  await assert.rejects(
    read(fitbit, fitbitReport.bytes.replace('Calories Burned,Steps', 'Steps,Calories Burned')),
    /Line 11 lacks the columns that Fitbit writes under "activities"/,
  );
});

test("of Google's versions of a night the newest counts, and a deleted night does not", async () => {
  const night = (id, minutes, day, rest) =>
    `${id},${minutes},2025-03-0${day}T00:00:00Z,2025-03-0${day}T07:00:00Z,${rest}`;
  const { bytes } = csv(
    'UserSleeps.csv',
    'sleep_id,minutes_asleep,sleep_start,sleep_end,algorithm_version,deletion_reason',
    night(1, 410, 2, 'V10,'),
    night(2, 400, 2, 'V9,'),
    night(3, 390, 3, 'V10,DELETED_BY_USER'),
  );
  const { tables: found, skipped } = await read(fitbit, bytes);
  assert.deepEqual(
    found.sleep.map(({ asleep_min }) => asleep_min),
    [410],
  );
  assert.deepEqual(skipped, [
    { reason: 'deleted in the app', rows: 1 },
    { reason: 'an earlier version of a sleep', rows: 1 },
  ]);
});
