import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import pipe from '../../plugins/pipe/apple-health/index.ts';
import { daily, load, quantity, scan, sleep, span, steps, wrap } from './apple-health-fixtures.ts';

const awkward = `<?xml version="1.0"?>
<!DOCTYPE HealthData [
<!-- it's no <Record/> -->
<!ATTLIST Record type CDATA #REQUIRED
<!ELEMENT Me EMPTY>>
]>
<HealthData>
<Record type = 'HKQuantityTypeIdentifierStepCount' sourceName="Zoë\v&amp;lt; &#x1F3C3;🏃 > 1"
  device="&lt;&lt;HKDevice: 0x28a&gt;, name:Apple Watch, model:Watch&gt;"\r
  startDate="2024-05-31 9:05:00\u202fPM -0330" endDate="2024-05-31T21:06:00-03:30" value="12">
  <MetadataEntry key="HKWasUserEntered" value="1"/><![CDATA[<Record>]]>
</Record>
<Correlation>${steps('Repeat', '01 08:00', '01 08:10', 5)}</Correlation>
<ActivitySummary/>
<Workout workoutActivityType="HKWorkoutActivityTypeSwimming" ${span('01 08:00', '01 08:30')}/>
</HealthData>`;

test('pitfall 1: a broken DTD and control characters read the same in every encoding and at every chunk size', async () => {
  const whole = await scan(awkward);
  assert.equal(whole.records.length, 1);
  assert.partialDeepStrictEqual(whole.records[0], {
    source_name: 'Zoë &lt; 🏃🏃 > 1',
    device: 'name:Apple Watch, model:Watch',
    start_at: '2024-05-31T21:05:00-03:30',
    start_offset_min: -210,
    user_entered: true,
  });
  assert.deepEqual(whole.skipped, ['<ActivitySummary>, which this pipe does not read']);
  const utf16 = Buffer.from(`\ufeff${awkward}`, 'utf16le');
  for (const bytes of [
    Buffer.from(`\ufeff${awkward}`),
    utf16,
    utf16.subarray(2),
    Buffer.from(utf16).swap16(),
  ]) {
    assert.equal(pipe.recognises({ name: 'eksport.xml', head: bytes }), 'yes');
    for (let size = 1; size < 80; size++) assert.deepEqual(await scan(bytes, size), whole);
  }
  const latin = `<?xml version="1.0" encoding="ISO-8859-1"?>${wrap([steps('Zoë', '01 08:00', '01 08:10', 5)])}`;
  assert.equal((await scan(Buffer.from(latin, 'latin1'), 3)).records[0].source_name, 'Zoë');
});

test('records in the usual layout read as they do in any other', async () => {
  const pick = fc.constantFrom;
  const moment = fc
    .tuple(
      pick('2024-02-29', '2023-02-29', '2024-04-31', '2024-04-30', '2024-12-31'),
      pick('+0545', '-0330', '+0000'),
    )
    .map(([day, offset]) => `${day} 23:59:07 ${offset}`);
  const metadata = (key) => `>\n <MetadataEntry key="${key}" value="1"/>\n</Record>`;
  const record = fc
    .tuple(
      pick('HKQuantityTypeIdentifierBodyMass', 'HKCategoryTypeIdentifierSleepAnalysis'),
      pick('Zoë’s &amp; co', ' '),
      pick(
        '',
        ' device="Scale"',
        ...['a1&gt;, A&gt;', 'b2&gt;, A&gt;', 'a1&gt;, B'].map(
          (rest) => ` device="&lt;&lt;HKDevice: 0x${rest}"`,
        ),
      ),
      pick('', ' unit="kg"'),
      fc.tuple(moment, moment, moment),
      pick('70.5', ' 7,5', '', '&#55;', 'HKCategoryValueSleepAnalysisInBed'),
      pick('/>', '/>', metadata('HKWasUserEntered'), metadata('HKTimeZone')),
    )
    .map(
      ([type, source, device, unit, [created, start, end], value, ending]) =>
        `<Record type="${type}" sourceName="${source}"${device}${unit} creationDate="${created}" startDate="${start}" endDate="${end}" value="${value}"${ending}`,
    );
  const xml = wrap(fc.sample(record, { numRuns: 3_000, seed: 1 }));
  const longWay = await scan(xml.replaceAll('<Record ', '<Record  '));
  assert.ok(longWay.records.length > 500);
  for (const size of [700, 100_000]) assert.deepEqual(await scan(xml, size), longWay);
});

test('refuses an export that is cut anywhere, damaged, or something else', async () => {
  for (let length = 0; length < awkward.length; length++) {
    await assert.rejects(scan(awkward.slice(0, length)), { name: 'InputError', message: /truncated/ });
  }
  await assert.rejects(scan(wrap(['<Record type="a>', '<Record type="b"/>'])), /damaged at line 2/);
  await assert.rejects(scan(wrap(['<Workout>'])), /<Workout> is not closed/);
  await assert.rejects(scan('<html></html>'), /not an Apple Health export/);
  await assert.rejects(
    scan(wrap([steps('Watch', '32 08:00', '32 08:10', 5)])),
    /No record or workout.*2024-05-32/,
  );
});

test('a mangled export gives the same rows or refusal at any chunk size, and no crash', async () => {
  const scrap = fc.constantFrom(
    '',
    '<',
    '>',
    '"',
    "'",
    '/',
    '=',
    '&#',
    '<!--',
    ']]>',
    '<?',
    '\0',
    '9',
    '-',
    'e999',
    '</Record>',
  );
  const edits = fc.array(fc.tuple(fc.nat(awkward.length), fc.nat(6), scrap), { minLength: 1, maxLength: 3 });
  const outcomeOf = (text, chunkSize) =>
    scan(text, chunkSize).catch((error) => {
      assert.equal(error.name, 'InputError', error.stack);
      return error.message;
    });
  const kinds = new Set();
  const property = fc.asyncProperty(edits, fc.integer({ min: 20, max: 400 }), async (changes, chunkSize) => {
    const text = changes.reduce(
      (all, [at, cut, put]) => all.slice(0, at) + put + all.slice(at + cut),
      awkward,
    );
    const whole = await outcomeOf(text);
    assert.deepEqual(await outcomeOf(text, chunkSize), whole);
    kinds.add(typeof whole);
  });
  await fc.assert(property, { seed: 6, numRuns: 600 });
  assert.equal(kinds.size, 2);
});

test('markup that never ends, or nests without end, is refused and not held', async () => {
  for (const start of ['<!--', '<![CDATA[', '<Record a="']) {
    await assert.rejects(scan(wrap([start + 'x'.repeat(5_000_000)]), 1_000_000), /never ends/);
  }
  await assert.rejects(scan(wrap(['<a>'.repeat(100)])), /<a> is not closed/);
});

test('pitfall 2: the export is known by its root under any name, and so are its companions', () => {
  const kind = (name, text) => pipe.recognises({ name, head: Buffer.from(text) });
  for (const name of ['eksport.xml', 'exportar.xml', '导出.xml']) assert.equal(kind(name, awkward), 'yes');
  assert.equal(kind('export_cda.xml', '<?xml version="1.0"?><ClinicalDocument>'), 'companion');
  assert.equal(kind('route.gpx', '<gpx creator="Apple Health Export">'), 'companion');
  assert.equal(kind('ecg_2024-05-01.csv', 'Name,A\nGerät,"Watch6,1"\nEinheit,µV\n'), 'companion');
  assert.equal(kind('run.gpx', '<!-- <HealthData> --><gpx creator="Garmin">'), 'no');
  assert.equal(kind('bank.csv', 'Date,Text\n2024-05-01,<HealthData>'), 'no');
});

test('pitfall 3: a walk that the phone and the watch both counted is not added up', async () => {
  const entries = [
    steps('Watch', '01 08:00', '01 08:10', 1000),
    steps('iPhone', '01 08:00', '01 08:10', 980),
  ];
  assert.deepEqual(await daily(entries), { '01 steps': 1000 });
  assert.deepEqual(
    (await scan(wrap(entries))).records.map((row) => row.source_name),
    ['Watch', 'iPhone'],
  );
});

test('pitfall 4: the watch wins where both counted, and the phone counts for the rest', async () => {
  const entries = [
    steps('Watch', '01 08:00', '01 08:10', 1000),
    steps('iPhone', '01 08:05', '01 08:15', 600),
    steps('iPhone', '01 23:00', '01 23:00', 7),
    steps('Ring', '01 00:00', '01 23:59', 900),
    steps('iPhone', '02 08:00', '02 09:00', 500),
    steps('Ring', '02 00:00', '02 23:59', 9000),
  ];
  assert.deepEqual(await daily(entries), { '01 steps': 1307, '02 steps': 9000 });
});

test('steps equal a count made minute by minute', async () => {
  const sources = ['Watch', 'iPhone', 'App'];
  const walk = fc.record({
    source: fc.nat(2),
    from: fc.nat(39),
    length: fc.integer({ min: 1, max: 20 }),
    rate: fc.nat(99),
  });
  const walks = fc.uniqueArray(walk, {
    minLength: 1,
    maxLength: 30,
    selector: (w) => `${w.source} ${w.from} ${w.length}`,
  });
  const at = (minute) => `01 08:${String(minute).padStart(2, '0')}`;
  const property = fc.asyncProperty(walks, async (all) => {
    let expected = 0;
    for (let minute = 0; minute < 60; minute++) {
      const active = all.filter(({ from, length }) => from <= minute && minute < from + length);
      const best = Math.min(...active.map(({ source }) => source));
      for (const { source, rate } of active) if (source === best) expected += rate;
    }
    const entries = all.map((w) =>
      steps(sources[w.source], at(w.from), at(w.from + w.length), w.rate * w.length),
    );
    assert.deepEqual(await daily(entries), { '01 steps': expected });
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('a night counts once, whole, on the date of waking', async () => {
  const entries = [
    sleep('AsleepUnspecified', '01 14:00', '01 14:30'),
    sleep('InBed', '01 21:00', '02 08:00', 'iPhone'),
    sleep('AsleepCore', '01 22:00', '01 23:30'),
    sleep('Awake', '01 23:30', '02 03:00'),
    sleep('AsleepREM', '02 03:00', '02 06:00'),
    sleep('Asleep', '02 04:00', '02 05:00', 'Ring'),
    sleep('Asleep', '02 05:30', '02 06:30', 'Ring'),
    sleep('InBed', '02 22:00', '03 07:00', 'iPhone'),
  ];
  assert.deepEqual(await daily(entries), { '01 asleep_min': 30, '02 asleep_min': 300, '02 bedtime': -120 });
});

test('converts units, and names what it could not count', async () => {
  const reading = (type, time, value, unit) => quantity(type, 'App', time, time, value, unit);
  const entries = [
    reading('BodyMass', '01 07:00', 80, 'kg'),
    reading('BodyMass', '01 22:00', 11, 'st'),
    reading('BodyMass', '02 07:00', 3, 'firkin'),
    reading('BodyMass', '03 07:00', '70,5', 'kg'),
    reading('StepCount', '02 07:00', '1,000', 'count'),
    reading('RestingHeartRate', '01 07:00', 55, 'count/min'),
    reading('HeartRateVariabilitySDNN', '01 07:00', 40, 'ms'),
    reading('HeartRateVariabilitySDNN', '01 09:00', 45, 'ms'),
  ];
  assert.deepEqual(await daily(entries), {
    '01 weight_kg': 69.85,
    '03 weight_kg': 70.5,
    '01 resting_hr': 55,
    '01 hrv_ms': 42.5,
  });
  assert.match((await scan(wrap(entries))).notes.join(), /firkin.*1,000/);
});

test('pitfall 5: totals are read from attributes and from statistics, and legs and copies count once', async () => {
  const distance = (sum, unit) =>
    `<WorkoutStatistics type="HKQuantityTypeIdentifierDistanceSwimming" sum="${sum}" unit="${unit}"/>`;
  const workout = (sport, source, attributes, children = '') =>
    `<Workout workoutActivityType="HKWorkoutActivityType${sport}" sourceName="${source}" ${attributes}>${children}</Workout>`;
  const { query } = await load(
    wrap([
      workout(
        'Running',
        'Watch',
        `${span('01 22:00', '01 22:40')} duration="30" durationUnit="min" totalDistance="2" totalDistanceUnit="mi"`,
      ),
      workout(
        'Running',
        'Strava',
        `${span('01 22:01', '01 22:40')} totalDistance="3" totalDistanceUnit="km"`,
      ),
      workout(
        'Swimming',
        'Watch',
        span('02 08:00', '02 08:20'),
        `<WorkoutActivity>${distance(1000, 'yd')}</WorkoutActivity>${distance(1000, 'yd')}`,
      ),
      workout(
        'TraditionalStrengthTraining',
        'Watch',
        `${span('03 08:00', '03 08:10')} totalDistance="0" totalDistanceUnit="km"`,
      ),
    ]),
  );
  const rows = await query(
    'SELECT day(date)::INT, sport, duration_s, distance_m FROM metrics.workouts ORDER BY start_at',
  );
  assert.deepEqual(rows.map(Object.values), [
    [1, 'running', 1800, 3218.69],
    [2, 'swimming', 1200, 914.4],
    [3, 'strength_training', 600, null],
  ]);
});

const written = (entry, at) =>
  entry.replace(' startDate', ` creationDate="2024-05-${at}:00 -0700" startDate`);

test('a record that was rewritten between two exports counts in its latest form', async () => {
  const resting = (from, to, rate) =>
    written(quantity('RestingHeartRate', 'Watch', from, to, rate, 'count/min'), to);
  const weight = (kg, at) => written(quantity('BodyMass', 'Scale', '01 07:00', '01 07:00', kg, 'kg'), at);
  const earlier = [
    written(steps('Band', '01 08:00', '01 09:00', 300), '01 08:20'),
    written(steps('Band', '01 10:00', '01 10:10', 50), '01 10:10'),
    resting('01 00:01', '01 10:00', 70),
    weight(87, '01 07:00'),
  ];
  const later = [
    written(steps('Band', '01 08:00', '01 09:00', 800), '01 12:00'),
    written(steps('Band', '01 10:00', '01 11:00', 200), '01 12:00'),
    resting('01 00:03', '01 23:50', 56),
    weight(78, '01 12:00'),
  ];
  const expected = { '01 steps': 1000, '01 resting_hr': 56, '01 weight_kg': 78 };
  assert.deepEqual(await daily([...earlier, ...later]), expected);
  assert.deepEqual(await daily([...later, ...earlier]), expected);
});

test('a later export with a renamed watch, another address and other units changes no result', async () => {
  const exported = (name, address, weight, unit) => {
    const device = `device="&lt;&lt;HKDevice: ${address}&gt;, name:Apple\u00a0Watch, model:Watch, hardware:Watch6,1&gt;"`;
    return wrap([
      steps(name, '01 08:00', '01 08:10', 1000).replace('/>', ` ${device}/>`),
      steps('iPhone', '01 08:00', '01 08:10', 600),
      sleep('Asleep', '01 01:00', '01 07:00', name),
      quantity('BodyMass', 'Scale', '01 07:00', '01 07:00', weight, unit),
    ]);
  };
  const { query } = await load(exported('Uhr', '0x1a', 70, 'kg'), exported('時計', '0x2b', 154.324, 'lb'));
  const rows = await query('SELECT value FROM metrics.daily ORDER BY metric');
  assert.deepEqual(rows.flatMap(Object.values), [360, 60, 1000, 70]);
});

test('a workout that one app saved twice, or whose total is repeated, counts once', async () => {
  const total = '<WorkoutStatistics type="HKQuantityTypeIdentifierDistanceCycling" sum="9" unit="km"/>';
  const ride = (from, to) =>
    `<Workout workoutActivityType="HKWorkoutActivityTypeCycling" sourceName="App" ${span(from, to)}>${total}${total}</Workout>`;
  const rides = [ride('01 08:00', '01 08:30'), ride('01 08:01', '01 08:30'), ride('01 08:30', '01 09:00')];
  const { query } = await load(wrap(rides));
  assert.deepEqual(
    (await query('SELECT distance_m FROM metrics.workouts')).flatMap(Object.values),
    [9000, 9000],
  );
});

test('says why time in bed gives no sleep, and what to do about another calendar', async () => {
  const inBed = sleep('InBed', '01 22:00', '02 07:00');
  assert.match((await scan(wrap([inBed]))).notes.join(), /no time asleep/);
  assert.deepEqual((await scan(wrap([inBed, sleep('Asleep', '01 23:00', '02 06:00')]))).notes, []);
  await assert.rejects(scan(wrap([inBed.replaceAll('2024', '2567')])), /Gregorian/);
});

const samples = new URL('../../../shared/samples/', import.meta.url);
test(
  'the samples in ../shared give the expected answers',
  { skip: !existsSync(samples) && 'needs ../shared/samples' },
  async () => {
    const answers = Object.entries(JSON.parse(readFileSync(new URL('expected.json', samples), 'utf8')));
    for (const [path, expected] of answers.filter(([name]) => name.includes('apple-'))) {
      const bytes = readFileSync(new URL(path, samples));
      const { query } = await load(bytes, bytes);
      const workouts = await query(
        'SELECT epoch(start_at) AS start_s, duration_s, distance_m FROM metrics.workouts ORDER BY 1',
      );
      assert.equal(workouts.length, expected.count ?? 0);
      for (const [index, { start_utc, ...totals }] of (expected.workouts ?? []).entries()) {
        assert.equal(workouts[index].start_s * 1000, Date.parse(start_utc));
        for (const [name, value] of Object.entries(totals))
          assert.ok(Math.abs(workouts[index][name] - value) < 0.06, `${path} ${name}`);
      }
      const days = {};
      for (const { day, metric, value } of await query(
        "SELECT date::TEXT AS day, metric, value FROM metrics.daily WHERE metric <> 'bedtime'",
      )) {
        (days[day] ??= {})[metric] = value;
      }
      assert.deepEqual(days, expected.days ?? {});
      const [{ records }] = await query('SELECT count(*)::INT AS records FROM raw.apple_health_records');
      if (expected.records) assert.equal(records, expected.records);
    }
  },
);
