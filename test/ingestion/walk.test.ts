import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { archiveLimits, walk } from '../../services/ingestion/files/walk.ts';
import { failed } from '../../services/ingestion/outcomes.ts';
import { folderWith, zipOf } from './fixtures.ts';

/** Each name found, with the file's text, `skipped`, or its error. */
async function survey(t, folder, name, limits = {}) {
  const workFolder = folderWith(t);
  const surroundings = { workFolder, homeFolder: workFolder, limits: { ...archiveLimits, ...limits } };
  const seen = {};
  for await (const found of walk({ path: join(folder, name), name }, surroundings)) {
    if ('status' in found) seen[found.file] = found.error ?? found.status;
    else {
      seen[found.name] = await found.onDisk().then(
        ({ path }) => readFileSync(path, 'utf8'),
        (error) => failed(found.name, error).error,
      );
    }
  }
  assert.deepEqual(readdirSync(workFolder), [], 'nothing unpacked is left behind');
  return seen;
}

const surveyOne = (t, name, content, limits) => survey(t, folderWith(t, { [name]: content }), name, limits);

test('a folder is read in order of name, once, without its litter', async (t) => {
  const folder = folderWith(t, { 'in/b': 'B', 'in/a/z': 'Z', 'in/.DS_Store': 'x', 'in/__MACOSX/._b': 'x' });
  symlinkSync('..', join(folder, 'in/a/up'));
  assert.deepEqual(Object.entries(await survey(t, folder, 'in')), [
    ['in/.DS_Store', 'skipped'],
    ['in/__MACOSX', 'skipped'],
    ['in/a/up', 'skipped'],
    ['in/a/z', 'Z'],
    ['in/b', 'B'],
  ]);
});

test('empty, missing and self-linked files fail by name, and the rest is found', async (t) => {
  const folder = folderWith(t, { 'in/empty': '', 'in/good': 'G' });
  symlinkSync('nowhere', join(folder, 'in/dangling'));
  symlinkSync('self', join(folder, 'in/self'));
  const seen = await survey(t, folder, 'in');
  assert.match(seen['in/empty'], /^in\/empty: The file is empty\. Download/);
  assert.match(seen['in/dangling'], /^in\/dangling: There is no such file/);
  assert.match(seen['in/self'], /^in\/self: It is a link/);
  assert.equal(seen['in/good'], 'G');
});

test('litter that is named directly is an error', async (t) => {
  assert.match((await surveyOne(t, 'Thumbs.db', 'x'))['Thumbs.db'], /^Thumbs.db: .*nothing to import/);
});

test('archives are known by content and opened inside each other', async (t) => {
  const long = randomBytes(1_500_000).toString('hex');
  const inner = await zipOf({ 'löp.fit.gz': gzipSync(long), big: long });
  const outer = await zipOf({ z: 'Z', 'parts/inner': inner, '__MACOSX/z': 'x' });
  assert.deepEqual(await surveyOne(t, 'export', outer), {
    'export/__MACOSX/z': 'skipped',
    'export/parts/inner/big': long,
    'export/parts/inner/löp.fit.gz': long,
    'export/z': 'Z',
  });
});

test('an entry whose name climbs out of the zip is unpacked under a name of our own', async (t) => {
  const zip = (await zipOf({ 'xx/out': 'text' })).toString('latin1').replaceAll('xx/out', '../out');
  assert.deepEqual(await surveyOne(t, 'a.zip', Buffer.from(zip, 'latin1')), { 'a.zip/../out': 'text' });
});

test('a zip or gzip cut short anywhere is an error that names it', async (t) => {
  for (const whole of [await zipOf({ a: 'some text' }), gzipSync('some text')]) {
    for (let length = 4; length < whole.length; length += 3) {
      const seen = await surveyOne(t, 'cut', whole.subarray(0, length));
      assert.deepEqual(Object.keys(seen), ['cut']);
      assert.match(seen.cut, /^cut: .*truncated or damaged/);
    }
  }
});

test('a changed byte fails its entry alone, also beyond the first 64 KiB', async (t) => {
  const zip = await zipOf({ bad: `${'x'.repeat(300_000)}12.50`, good: 'G' }, { compress: false });
  zip.write('9', zip.indexOf('12.50'));
  const seen = await surveyOne(t, 'a.zip', zip);
  assert.match(seen['a.zip/bad'], /^a.zip\/bad: .*checksum/);
  assert.equal(seen['a.zip/good'], 'G');
});

test('an encrypted zip and a spreadsheet each get one error with a cure', async (t) => {
  const zip = await zipOf({ a: 'some text' });
  zip[zip.indexOf('PK\x01\x02') + 8] |= 1;
  assert.match((await surveyOne(t, 'a.zip', zip))['a.zip'], /^a.zip: It is encrypted.*password/);
  const sheet = await zipOf({ '[Content_Types].xml': 'x', 'xl/workbook.xml': 'x' });
  assert.match((await surveyOne(t, 'a.xlsx', sheet))['a.xlsx'], /Save it as CSV/);
});

test('depth, entries and unpacked size are limited', async (t) => {
  const zip = await zipOf({ a: 'x'.repeat(1000), b: await zipOf({ c: 'C' }) });
  assert.match((await surveyOne(t, 'z', zip, { depth: 1 }))['z/b'], /inside 1 other archives/);
  assert.match((await surveyOne(t, 'z', zip, { entries: 2 }))['z/b'], /too many files/);
  assert.match((await surveyOne(t, 'z', zip, { unpackedBytes: 999 }))['z/a'], /too much data/);
});
