import assert from 'node:assert/strict';
import { beforeEach, test } from 'node:test';
import fc from 'fast-check';
import { openSchemas } from '../support/schemas.ts';

const { query, fill } = await openSchemas();
const values = async (sql) => (await query(sql)).map((row) => Object.values(row).join(' '));
const order = (...sources) =>
  fill(
    'config.source_order',
    sources.map((source, rank) => ({ source, rank })),
  );
beforeEach(async () => {
  await order();
  await fill('canonical.account_aliases', []);
});

/** `minute` counts from ten o'clock. */
const workout = (source, minute, minutes, more = {}) => ({
  source,
  id: `${minute}`,
  start_at: new Date(Date.UTC(2025, 2, 5, 10, 0, minute * 60)).toISOString(),
  sport: 'running',
  duration_s: minutes && minutes * 60,
  ...more,
});
async function standing(...workouts) {
  await fill('canonical.workouts', workouts);
  return values('SELECT source, id FROM metrics.workouts ORDER BY start_at, source, id');
}

test('one run from three sources is one workout, with what each measured', async () => {
  const copies = [
    workout('strava', 0, 48, { name: 'Harbour', distance_m: 10_050, sport: 'Run' }),
    workout('apple-health', 0.5, 50, { calories_kcal: 700, avg_hr: 140 }),
    workout('fit', 0, 50, { distance_m: 10_000, avg_hr: 150, sport: 'generic' }),
  ];
  const merged = () =>
    values('SELECT source, sport, name, distance_m, avg_hr, calories_kcal FROM metrics.workouts');
  await fill('canonical.workouts', copies);
  assert.deepEqual(await merged(), ['fit running Harbour 10000 150 700']);
  await order('strava');
  assert.deepEqual(await merged(), ['strava running Harbour 10050 150 700']);
});

const cases = {
  'a part is no second workout, and the next one stays': [
    [workout('apple-health', 0, 60), workout('gpx', 5, 10), workout('gpx', 55, 30)],
    ['apple-health 0', 'gpx 55'],
  ],
  'a copy with no duration gives way': [[workout('fit', 0, 30), workout('strava', 1, null)], ['fit 0']],
  'copies on either side of midnight meet': [
    [workout('fit', 841, 30), workout('strava', 839, 30)],
    ['fit 841'],
  ],
  'workouts that follow each other both stay': [
    [workout('fit', 0, 30), workout('strava', 30, 30), workout('fit', 60, 1), workout('fit', 61, 1)],
    ['fit 0', 'strava 30', 'fit 60', 'fit 61'],
  ],
  'a swim during a long hike stays': [
    [workout('fit', 0, 300, { sport: 'hiking' }), workout('strava', 100, 20, { sport: 'swimming' })],
    ['fit 0', 'strava 100'],
  ],
  "a triathlon's legs stand for the whole": [
    [
      workout('fit', 0, 90, { sport: 'multisport' }),
      ...['swimming', 'cycling', 'running'].map((sport, leg) => workout('strava', leg * 30, 29, { sport })),
    ],
    ['strava 0', 'strava 30', 'strava 60'],
  ],
  'a workout that gave way takes no place': [
    [workout('fit', 0, 60), workout('strava', 20, 60), workout('gpx', 40, 60)],
    ['fit 0', 'gpx 40'],
  ],
  'workouts with no start or an absurd duration are kept': [
    [
      workout('fit', 0, 1e15),
      workout('fit', 1, 30, { start_at: null }),
      workout('gpx', 1, 30, { start_at: null }),
    ],
    ['fit 0', 'fit 1', 'gpx 1'],
  ],
};
for (const [name, [workouts, expected]] of Object.entries(cases)) {
  test(name, async () => assert.deepEqual(await standing(...workouts), expected));
}

test("a copy's track is found under the workout that stands, on that one's clock", async () => {
  await standing(workout('fit', 0, 30), workout('gpx', 1, 29));
  const track = { source: 'gpx', id: '1', has_route: true, offset_s: '[0, 5]', lat: '[50.5, NULL]' };
  await fill('canonical.workout_tracks', [track]);
  assert.deepEqual(
    await query('SELECT workout_source, workout_id, offset_s, lat FROM metrics.workout_tracks'),
    [{ workout_source: 'fit', workout_id: '0', offset_s: [60, 65], lat: [50.5, null] }],
  );
});

test("a day's steps come from the first source that has them", async () => {
  const steps = (source, day, value) => ({ source, date: `2025-03-0${day}`, metric: 'steps', value });
  await fill('canonical.daily', [
    steps('apple-health', 1, 900),
    steps('garmin', 1, 1000),
    steps('apple-health', 2, 800),
    steps('garmin', 2, null),
    steps('manual', 3, 5),
    steps('apple-health', 3, 700),
  ]);
  const days = () => values('SELECT source, value, corrected FROM metrics.daily ORDER BY date');
  assert.deepEqual(await days(), ['garmin 1000 false', 'apple-health 800 false', 'manual 5 true']);
  await order('apple-health');
  assert.deepEqual(await days(), ['apple-health 900 false', 'apple-health 800 false', 'manual 5 true']);
});

let serial = 0;
const payment = (source, day, amount, more = {}) => ({
  source,
  id: `${++serial}`,
  date: `2025-03-${String(day).padStart(2, '0')}`,
  amount,
  currency: 'EUR',
  account: 'giro',
  ...more,
});
async function counted(...payments) {
  await fill('canonical.transactions', payments);
  return values(
    'SELECT source, day(date), amount::DOUBLE FROM metrics.transactions ORDER BY date, amount, source',
  );
}

test('twin fares stay, and so do equal rows of two accounts or currencies', async () => {
  const twins = (source) => [payment(source, 1, -2.9), payment(source, 1, -2.9)];
  const others = [payment('qif', 1, -2.9, { account: 'card' }), payment('qif', 1, -2.9, { currency: 'CHF' })];
  assert.deepEqual(await counted(...twins('ofx'), ...twins('bank-csv'), ...others), [
    'ofx 1 -2.9',
    'ofx 1 -2.9',
    'qif 1 -2.9',
    'qif 1 -2.9',
  ]);
});

test("a statement's row takes the category of the copy with its payee", async () => {
  const bought = (source, payee, category) => payment(source, 1, -5, { payee, category });
  await counted(bought('ofx', 'BAKERY 12'), bought('ofx', 'ZOO'), bought('lunchmoney', 'Zoo', 'Fun'));
  assert.deepEqual(await query('SELECT payee, category FROM metrics.transactions ORDER BY payee'), [
    { payee: 'BAKERY 12', category: null },
    { payee: 'ZOO', category: 'Fun' },
  ]);
});

test('a purchase booked two days later counts once, but statements that only adjoin share nothing', async () => {
  const ends = (source) => [payment(source, 1, -1), payment(source, 9, -9)];
  assert.deepEqual(
    await counted(...ends('ofx'), ...ends('bank-csv'), payment('bank-csv', 4, -7), payment('ofx', 6, -7)),
    ['ofx 1 -1', 'ofx 6 -7', 'ofx 9 -9'],
  );
  assert.deepEqual(await counted(payment('ofx', 4, -2.9), payment('bank-csv', 5, -2.9)), [
    'ofx 4 -2.9',
    'bank-csv 5 -2.9',
  ]);
});

test('two names of one account share their rows, also within a source', async () => {
  const rows = [payment('ofx', 1, -3), payment('ofx', 1, -3, { account: 'DE89' })];
  assert.equal((await counted(...rows)).length, 2);
  await fill('canonical.account_aliases', [{ source: 'manual', account: 'DE89', name: 'giro' }]);
  assert.deepEqual(await values('SELECT id, account FROM metrics.transactions'), [`${rows[0].id} giro`]);
});

test('whatever stretches of an account the formats hold, each payment that one holds counts once', async () => {
  const day = fc.integer({ min: 1, max: 12 });
  const history = fc.array(fc.tuple(day, fc.constantFrom(-1, -2, 3)), { minLength: 10, maxLength: 25 });
  const stretches = fc.array(fc.tuple(day, day), { minLength: 3, maxLength: 3 });
  const property = fc.asyncProperty(history, stretches, async (payments, spans) => {
    const holds = (span, when) => when >= Math.min(...span) && when <= Math.max(...span);
    const rows = ['ofx', 'qif', 'camt'].flatMap((source, index) =>
      payments.filter(([when]) => holds(spans[index], when)).map((one) => payment(source, ...one)),
    );
    const held = payments.filter(([when]) => spans.some((span) => holds(span, when)));
    assert.deepEqual(
      (await counted(...rows)).map((line) => line.replace(/^\S+ /, '')).sort(),
      held.map((one) => one.join(' ')).sort(),
    );
  });
  await fc.assert(property, { seed: 6, numRuns: 12 });
});

test('a note that is imported and also synced with its vault is one entry, unless the copy is corrected', async () => {
  const notes = (source, ...ids) => ids.map((id) => ({ source, id }));
  await fill('canonical.journal', [
    ...notes('obsidian', 'Daily/1.md', '2.md', '4.md'),
    ...notes('obsidian-files', '1.md', '2.md', '3.md', '4.md'),
  ]);
  await fill('canonical.journal_corrections', [
    { row_source: 'obsidian-files', row_id: '4.md', field: 'mood', value: '2' },
  ]);
  assert.deepEqual(await values('SELECT source, id FROM metrics.journal ORDER BY ALL'), [
    'obsidian 2.md',
    'obsidian 4.md',
    'obsidian Daily/1.md',
    'obsidian-files 3.md',
    'obsidian-files 4.md',
  ]);
});
