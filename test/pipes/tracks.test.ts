import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import gpx from '../../plugins/pipe/gpx/index.ts';
import strava from '../../plugins/pipe/strava/index.ts';
import tcx from '../../plugins/pipe/tcx/index.ts';
import { importInMemory } from '../support/pipe.ts';
import { openSchemas } from '../support/schemas.ts';

const plugin = (path) => new URL(`../../plugins/${path}`, import.meta.url);
const file = (text, name = 'file') => ({ name, bytes: Buffer.from(text) });
const run = (pipe, text, options) =>
  runFilePipe(pipe, file(text), { options: { timezone: 'Asia/Tokyo', ...options } });

const point = (lat, time) =>
  `<trkpt lat="${lat}" lon="8"><ele>12.5</ele><time>2024-03-05T${time}Z</time>
  <extensions><g:TrackPointExtension><g:hr>140</g:hr></g:TrackPointExtension></extensions></trkpt>`;
// Ten minutes on the move, and an hour's rest between.
const gpxText = `<?xml version="1.0"?><gpx creator="StravaGPX"><trk><name>Süd</name><type>9</type><trkseg>
  ${point(50, '22:00:00')}${point(50.01, '22:05:00')}${point(50.01, '23:05:00')}${point(50.02, '23:10:00')}
  </trkseg></trk><trk><trkseg><trkpt lat="1" lon="1"/></trkseg></trk></gpx>`;
const lap = (time) => `<Lap StartTime="2024-03-05T${time}"><TotalTimeSeconds>300</TotalTimeSeconds>
  <DistanceMeters>1100</DistanceMeters><Track><Trackpoint><Time>2024-03-05T${time}</Time>
  <DistanceMeters>7</DistanceMeters><HeartRateBpm><Value>150</Value></HeartRateBpm></Trackpoint></Track></Lap>`;
const tcxText = `<?xml version="1.0"?><TrainingCenterDatabase><Activities><Activity Sport="Biking">
  ${lap('22:00:00Z')}${lap('23:05:00Z')}</Activity></Activities></TrainingCenterDatabase>`;
const english =
  'Activity ID,Activity Date,Activity Name,Activity Type,Activity Description,Elapsed Time,Distance,Filename,Elapsed Time,Moving Time,Distance';
const csv = ({
  header = english,
  date = 'Mar 5, 2024, 10:00:00 PM',
  type = 'Run',
  track = 'activities/1.gpx.gz',
} = {}) => `${header}\n1,"${date}",Süd,${type},,4200,"2,22",${track},4200.0,600.0,2223.875\n`;

test('a run with a long rest is one workout from the Strava list and from its track', async () => {
  const copies = [];
  for (const [source, text] of Object.entries({ gpx: gpxText, tcx: tcxText, strava: csv() })) {
    const { query } = await importInMemory(plugin(`pipe/${source}/`), [file(text), file(text)], {
      timezone: 'UTC',
    });
    const [copy, ...more] = await query('FROM metrics.workouts');
    assert.deepEqual([copy.start_at, copy.duration_s, more], ['2024-03-05 22:00:00+00', 600, []]);
    copies.push({ ...copy, source });
  }
  const { fill, query } = await openSchemas();
  await fill('canonical.workouts', copies);
  assert.deepEqual(await query('SELECT source, name, max_hr FROM metrics.workouts'), [
    { source: 'strava', name: 'Süd', max_hr: 150 },
  ]);
});

test('a long track is thinned to 300 points that keep both its ends', async () => {
  const clock = (second) => new Date(second * 1000).toISOString().slice(11, 19);
  const points = Array.from({ length: 1000 }, (_, n) => point((50 + n / 10_000).toFixed(4), clock(n)));
  const text = `<gpx><trk><trkseg>${points.join('')}</trkseg></trk></gpx>`;
  const { query } = await importInMemory(plugin('pipe/gpx/'), [file(text)], { timezone: 'UTC' });
  const [{ lat, heart_rate }] = await query('FROM metrics.workout_tracks');
  assert.deepEqual([lat.length, lat[0], lat.at(-1), Number(heart_rate[0])], [300, 50, 50.0999, 140]);
});

test('GPX keeps its points, and takes the day from the time zone', async () => {
  const { tables, notes } = await run(gpx, gpxText);
  const [track] = tables.tracks;
  assert.deepEqual(
    [track.date, track.sport, track.elapsed_s, Math.round(track.distance_m)],
    ['2024-03-06', 'running', 4200, 2224],
  );
  const { latitude, longitude, elevation_m, heart_rate } = tables.points[1];
  assert.deepEqual([latitude, longitude, elevation_m, heart_rate], [50.01, 8, 12.5, 140]);
  assert.match(notes.join(), /no time passes/);
  assert.equal((await run(gpx, gpxText, { timezone: 'America/Denver' })).tables.tracks[0].date, '2024-03-05');
});

test('TCX adds up its laps, and reads a time without an offset as local', async () => {
  const { tables, notes } = await run(tcx, tcxText.replaceAll(':00Z', ':00'));
  const [{ start_at, sport, distance_m }] = tables.tracks;
  assert.deepEqual([Date.parse(start_at), sport, distance_m], [Date.UTC(2024, 2, 5, 13), 'cycling', 2200]);
  assert.deepEqual([tables.points[0].latitude ?? null, tables.points[0].heart_rate], [null, 150]);
  assert.match(notes.join(), /Asia\/Tokyo/);
});

test('pitfall 16: space before the declaration, marks, encodings and line ends change no row', async () => {
  for (const [pipe, text] of [
    [gpx, gpxText],
    [tcx, tcxText],
    [strava, csv()],
  ]) {
    const { tables } = await run(pipe, text);
    const forms = [`  \n   ${text}`, `\uFEFF${text}`, text.replaceAll('\n', '\r\n')];
    for (const form of [...forms, Buffer.from(`\uFEFF${text}`, 'utf16le'), Buffer.from(text, 'latin1')]) {
      const again = await run(pipe, form);
      assert.deepEqual([again.recognised, again.tables], ['yes', tables]);
    }
  }
});

test("pitfall 14: Strava's translated and repeated headers, dates and sports give the same activity", async () => {
  const unknown = 'ид,дата,имя,тип,описание,время,путь,файл,время,в движении,путь';
  for (const [header, date, type] of [
    [english, 'Mar 5, 2024, 10:00:00\u202fPM', 'Trail Run'],
    [
      'Aktivitäts-ID,Aktivitätsdatum,Name der Aktivität,Aktivitätsart,B,Verstrichene Zeit,Distanz,Dateiname,Verstrichene Zeit,Bewegungszeit,Distanz',
      '05.03.2024, 22:00:00',
      'Lauf',
    ],
    [unknown, '5 mars 2024 à 22:00:00', 'Course à pied'],
    [unknown, '5 mar 2024, 10:00:00 p. m.', 'Carrera'],
    [unknown, '5 de mar. de 2024 22:00:00', 'Corrida'],
    [unknown, '5 мар. 2024 г., 22:00:00', 'Бег'],
    [unknown, '2024/03/05 22:00:00', 'ランニング'],
    [unknown, '2024年3月5日 下午10:00:00', '跑步'],
  ]) {
    const { recognised, tables } = await run(strava, csv({ header, date, type }));
    const [{ start_at, sport, moving_s, distance_m }] = tables.activities;
    assert.deepEqual(
      [recognised, Date.parse(start_at), sport, moving_s, distance_m],
      ['yes', Date.UTC(2024, 2, 5, 22), 'running', 600, 2223.875],
      date,
    );
  }
});

test("Strava's dates are read as each language's medium style spells them", async () => {
  const languages = 'en-US en-GB de fr es es-419 it nl pt-BR pt-PT ru ja zh-CN zh-TW ko id pl cs sv da nb tr';
  const starts = Array.from({ length: 12 }, (_, month) => Date.UTC(2024, month, 9 + month, month * 2, 5, 7));
  for (const language of languages.split(' ')) {
    const format = new Intl.DateTimeFormat(language, {
      dateStyle: 'medium',
      timeStyle: 'medium',
      timeZone: 'UTC',
    });
    const rows = starts.map((start, id) => `${id},"${format.format(start)}",,Run,,60,1,,60,60,1000`);
    const { tables } = await run(strava, [english, ...rows].join('\n'));
    assert.deepEqual(
      tables.activities.map((row) => Date.parse(row.start_at)),
      starts,
      language,
    );
  }
});

test("Strava's headers are known in other languages, in any order", async () => {
  for (const header of [
    'Afstand,Beweegtijd,Verstreken tijd,Bestandsnaam,Afstand,Activiteitstype,Datum van activiteit,Activiteits-ID',
    'Distanza,Tempo in movimento,Tempo trascorso,Nome del file,Distanza,Tipo attività,Data dell’attività,ID attività',
    'Distância,Tempo de movimentação,Tempo decorrido,Nome do arquivo,Distância,Tipo de atividade,Data da atividade,ID da atividade',
  ]) {
    const { tables } = await run(strava, `${header}\n2223.8,600,4200,,"2,22",Run,2024-03-05 22:00:00,7.0\n`);
    assert.partialDeepStrictEqual(tables.activities, [
      { id: '7', moving_s: 600, elapsed_s: 4200, distance_m: 2223.8 },
    ]);
  }
});

test('a first fix that is years off is not the start of a track', async () => {
  const { tables, notes } = await run(gpx, gpxText.replace('2024-03-05T22:00', '2004-07-20T22:00'));
  assert.partialDeepStrictEqual(tables.tracks[0], { start_at: '2024-03-05T22:05:00.000Z', elapsed_s: 3900 });
  assert.match(notes.join(), /more than a year/);
});

test("a TCX whose laps give no distance takes its points', and plans are counted as skipped", async () => {
  const indoors = tcxText
    .replaceAll('>1100<', '>0<')
    .replace('</Activities>', '$&<Courses><Course/></Courses>');
  const { tables, skipped } = await run(tcx, indoors);
  assert.equal(tables.tracks[0].distance_m, 7);
  assert.deepEqual(skipped, [{ reason: 'a planned course, not a recording', rows: 1 }]);
});

test('a file of countless tracks is refused', async () => {
  const endless = `<TrainingCenterDatabase>${'<Activity/>'.repeat(50_001)}</TrainingCenterDatabase>`;
  await assert.rejects(run(tcx, endless), /more than 50,000 tracks/);
});

test('pitfall 15: a missing Strava track is reported and its row kept', async () => {
  const { tables, notes } = await run(strava, csv({ track: '#error#' }));
  assert.equal(tables.activities.length, 1);
  assert.match(notes.join(), /activity 1 is missing/);
});

test('a Strava distance without a unit is asked for, unless another row shows the unit', async () => {
  const partly = `${csv().replace('"2,22"', '1.38')}2,"Mar 6, 2024, 9:00:00 AM",,Run,,900,2.00,,900,900,\n`;
  assert.equal((await run(strava, partly)).tables.activities[1].distance_m, 3218.688);
  const short = csv()
    .replace(',Elapsed Time,Moving Time,Distance', '')
    .replace(/,4200\.0.*/, '');
  await assert.rejects(run(strava, short), {
    option: 'distanceUnit',
    question: {
      text: 'Are the distances in kilometres or in miles?',
      choices: [
        { value: 'km', label: 'Kilometres: 2.22 km' },
        { value: 'mi', label: 'Miles: 2.22 mi, which is 3.57 km' },
      ],
      preview: [
        ['Activity Date', 'Activity Type', 'Distance'],
        ['Mar 5, 2024, 10:00:00 PM', 'Run', '2,22'],
      ],
    },
  });
  assert.equal(
    Math.round((await run(strava, short, { distanceUnit: 'km' })).tables.activities[0].distance_m),
    2220,
  );
});

test('each pipe claims only its own files', () => {
  const verdicts = (text, name = 'file') =>
    [gpx, tcx, strava].map((pipe) => pipe.recognises({ name, head: Buffer.from(text) })).join();
  assert.equal(verdicts(gpxText), 'yes,no,no');
  assert.equal(verdicts(tcxText), 'no,yes,no');
  assert.equal(verdicts('<!-- <gpx> --><kml><gpx/></kml>'), 'no,no,no');
  assert.equal(verdicts('Activity Type,Date,Title,Distance,Elapsed Time\n', 'Activities.csv'), 'no,no,no');
  assert.equal(verdicts('Shoe Name,Shoe Brand\n', 'shoes.csv'), 'no,no,companion');
  assert.equal(verdicts('Date,Pages read\n2024-03-05,30\n', 'goals.csv'), 'no,no,no');
});

test('damaged files give rows or an InputError', async () => {
  const cases = fc.constantFrom([gpx, gpxText], [tcx, tcxText], [strava, csv()]);
  const property = fc.asyncProperty(
    cases,
    fc.nat(),
    fc.nat(12),
    fc.string({ maxLength: 4 }),
    async ([pipe, text], place, cut, put) => {
      const at = place % text.length;
      await run(pipe, text.slice(0, at) + put + text.slice(at + cut)).catch((error) =>
        assert.equal(error.name, 'InputError', error.stack),
      );
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 200 });
});
