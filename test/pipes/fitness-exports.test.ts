/** Whole archives, through the real walk and every built-in pipe's `recognises`. */
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import { walk } from '../../services/ingestion/files/walk.ts';
import { createRecogniser } from '../../services/ingestion/pipes/recogniser.ts';
import { folderWith, zipOf } from '../ingestion/fixtures.ts';
import * as fit from '../support/fit-writer.ts';
import { steps, wrap } from './apple-health-fixtures.ts';
import { fitbitFiles, garminFiles } from './garmin-fitbit-fixtures.ts';

const plugins = new URL('../../plugins/pipe/', import.meta.url);
const pipes = [];
for (const name of readdirSync(plugins)) {
  const { default: code } = await import(new URL(`${name}/index.ts`, plugins).href);
  const { shenas } = JSON.parse(readFileSync(new URL(`${name}/package.json`, plugins), 'utf8'));
  if (code.recognises) pipes.push({ order: 100, ...shenas, files: {}, code });
}
const recognise = createRecogniser(
  { recognise: async ({ code }, sample) => code.recognises(sample) },
  pipes.toSorted((a, b) => a.order - b.order),
  {
    forced: false,
    unreliable: new Set(),
    note: assert.fail,
  },
);

/** `expected` has, for each outcome, the files that should have it. */
async function checkArchive(t, name, expected) {
  const folder = folderWith(t, { [name]: await zipOf(Object.assign({}, ...Object.values(expected))) });
  const path = join(folder, name);
  const seen = new Set();
  for await (const file of walk({ path, name }, { workFolder: folder, homeFolder: folder })) {
    const outcome = file.status ?? (await outcomeOf(file));
    const entry = Object.keys(expected[outcome] ?? {}).find((inner) =>
      file.name.startsWith(`${name}/${inner.replace(/\.gz$/, '')}`),
    );
    assert.ok(entry, `${file.name ?? file.file} was ${outcome}`);
    seen.add(entry);
  }
  assert.deepEqual(seen, new Set(Object.values(expected).flatMap(Object.keys)));
}

async function outcomeOf(file) {
  const verdict = await recognise(file).catch((error) => assert.match(error.message, /No pipe recognises/));
  if (!verdict) return 'reported';
  if (verdict.companion) return 'passed';
  const bytes = readFileSync((await file.onDisk()).path);
  const { tables } = await runFilePipe(verdict.pipe.code, { name: file.baseName, bytes });
  return Object.values(tables).flat().length > 0 ? verdict.pipe.name : `empty in ${verdict.pipe.name}`;
}

const under = (folder, files) =>
  Object.fromEntries(files.map(({ name, bytes }) => [`${folder}/${name}`, bytes]));
const photo = Buffer.from([0xff, 0xd8, 0xff, 0xe0, 0, 16, 0x4a, 0x46]);
const run = fit.writeFit([
  fit.fileId('activity'),
  fit.workoutSummary({ start: fit.fitTime('2024-03-05T07:00:00Z') }),
]);
const point = (minute) =>
  `<trkpt lat="50.0${minute}" lon="8"><time>2024-03-05T07:0${minute}:00Z</time></trkpt>`;
const gpx = `<gpx creator="Apple Health Export"><trk><trkseg>${point(0)}${point(5)}</trkseg></trk></gpx>`;
const tcx = `   <?xml version="1.0"?><TrainingCenterDatabase><Activities><Activity Sport="Running">
  <Lap StartTime="2024-03-06T07:00:00Z"><TotalTimeSeconds>60</TotalTimeSeconds></Lap></Activity></Activities></TrainingCenterDatabase>`;

test("Garmin's archive, with its zip of uploads", async (t) =>
  checkArchive(t, 'garmin.zip', {
    'garmin-export': {
      ...under('DI_CONNECT/DI-Connect-Wellness', garminFiles),
      'DI_CONNECT/DI-Connect-User/user_biometrics.json': `[${'{"height":180},'.repeat(5000)}
        {"weight":{"weight":70000,"timestampGMT":"2019-03-01T07:00:00.0"}}]`,
    },
    fit: {
      'DI_CONNECT/DI-Connect-Uploaded-Files/UploadedFiles_0-_Part1.zip': await zipOf({ 'me_1.fit': run }),
    },
    passed: {
      'DI_CONNECT/DI-Connect-Uploaded-Files/UploadedFiles_0-_Part2.zip': await zipOf({
        'me_2.fit': fit.writeFit([fit.fileId('settings')]),
        'me_3.fit': fit.writeFit([fit.fileId('metrics')]),
      }),
      'DI_CONNECT/DI-Connect-Fitness/me_1_summarizedActivities.json': '[]',
      'DI_CONNECT/DI-Connect-Metrics/NextYearsScore_2026.json': '[{"calendarDate":"2026-01-01","score":4}]',
      'DI_CONNECT/DI-Connect-Social/cover.jpg': photo,
      'IT_ORDERS/orders.json': '{"orders":[]}',
    },
    reported: {
      'DI_CONNECT/DI-Connect-Fitness/me_2_summarizedActivities.json': '[{"activities":[]}]',
      'DI_CONNECT/DI-Connect-Fitness/broken.fit': 'not what its name says',
    },
  }));

test("Google's Takeout of Fitbit", (t) =>
  checkArchive(t, 'takeout.zip', {
    fitbit: under('Takeout/Fitbit/Global Export Data', fitbitFiles),
    passed: {
      'Takeout/archive_browser.html': '<html></html>',
      'Takeout/Fitbit/Global Export Data/exercise-100.json': '[]',
      'Takeout/Fitbit/Global Export Data/calories-2025-03-01.json':
        '[{"dateTime":"03/01/25 00:00:00","value":"1.2"}]',
      'Takeout/Fitbit/Sleep Score/sleep_score.csv':
        'sleep_log_entry_id,timestamp,overall_score\n1,2025-03-02T06:30:00Z,81\n',
      'Takeout/Google Health/Physical Activity_GoogleData/live_pace_2025-03-01.csv':
        'timestamp,steps,distance millimeters,data source\n2025-03-01T18:00:00Z,4,3000,Watch\n',
      'Takeout/Google Health/Next Year/Hydration.csv': 'date,millilitres\n2025-03-01,1500\n2025-03-02,1800\n',
      'Takeout/Google Health/Your Profile/Avatar.jpg': photo,
    },
    reported: { 'Takeout/Fitbit/Global Export Data/sleep-2026-01-01.json': '[{"night":1}]' },
  }));

test("Strava's archive, with its gzipped tracks", (t) =>
  checkArchive(t, 'export_123.zip', {
    strava: {
      'activities.csv': `Activity ID,Activity Date,Activity Type,Elapsed Time,Distance,Filename,Moving Time,Distance
1,"Mar 5, 2024, 7:00:00 AM",Run,300,5.56,activities/1.gpx.gz,300,5560.5\n`,
    },
    gpx: { 'activities/1.gpx.gz': gzipSync(gpx) },
    tcx: { 'activities/2.tcx.gz': gzipSync(tcx) },
    fit: { 'activities/3.fit.gz': gzipSync(run) },
    passed: {
      'logins.csv': 'IP,Login Source,Login Date & Time\n127.0.0.1,web,2024-03-05 07:00:00\n',
      'next_years_table.csv': 'Challenge Date,Points\n2024-03-05,12\n2024-03-06,14\n',
      'clubs/1/photo.jpg': photo,
      'routes/1.json': '{"name":"Loop"}',
    },
  }));

test("an archive named after a date is not taken for Strava's", (t) =>
  checkArchive(t, 'export_20240305.zip', { reported: { 'scan.jpg': photo } }));

test("Apple Health's archive", (t) =>
  checkArchive(t, 'export.zip', {
    'apple-health': {
      'apple_health_export/exportación.xml': wrap([steps('Watch', '01 08:00', '01 08:10', 5)]),
    },
    gpx: { 'apple_health_export/workout-routes/route_1.gpx': gpx },
    passed: {
      'apple_health_export/export_cda.xml': '<ClinicalDocument/>',
      'apple_health_export/workout-routes/route_2.gpx': '<gpx creator="Apple Health Export"><trk/></gpx>',
      'apple_health_export/electrocardiograms/ecg_2024-05-01.csv':
        '名前,A\n記録日,2024-05-01\n\n-12.5\n3.25\n',
      'apple_health_export/clinical-records/letter.pdf': '%PDF-1.7\n',
    },
  }));
