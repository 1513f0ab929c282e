import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { archiveLimits } from '../../services/ingestion/files/limits.ts';
import { walk } from '../../services/ingestion/files/walk.ts';
import { failed } from '../../services/ingestion/outcomes.ts';
import { folderWith, zipOf } from './fixtures.ts';

async function readPieces(found, piecesOf) {
  const file = await found.open();
  const reads = piecesOf(file.size).map(async ([position, length]) => {
    const piece = Buffer.alloc(length);
    await file.read(piece, position);
    return piece;
  });
  return String(Buffer.concat(await Promise.all(reads).finally(() => file.close())));
}

const readWhole = (found) => readPieces(found, (size) => [[0, size]]);

/** Each name found, with the file's text, `skipped`, or its error. */
async function survey(t, folder, name, limits = {}, read = readWhole) {
  const workFolder = folderWith(t);
  const surroundings = { workFolder, homeFolder: workFolder, limits: { ...archiveLimits, ...limits } };
  const seen = {};
  for await (const found of walk({ path: join(folder, name), name }, surroundings)) {
    if ('status' in found) seen[found.file] = found.error ?? found.status;
    else {
      seen[found.name] = await read(found, workFolder).catch((error) => failed(found.name, error).error);
    }
  }
  assert.deepEqual(readdirSync(workFolder), [], 'nothing unpacked is left behind');
  return seen;
}

const surveyOne = (t, name, content, ...rest) => survey(t, folderWith(t, { [name]: content }), name, ...rest);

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

test('damage is found also where the reader stops before it', async (t) => {
  const zip = await zipOf({ bad: `${'x'.repeat(300_000)}12.50` }, { compress: false });
  zip.write('9', zip.indexOf('12.50'));
  const seen = await surveyOne(t, 'a.zip', zip, {}, (found) => readPieces(found, () => [[0, 10]]));
  assert.match(seen['a.zip/bad'], /checksum/);
});

test('an entry reaches the disk only if it is read out of order, and counts once against the limit', async (t) => {
  const text = randomBytes(400_000).toString('hex');
  const zip = await zipOf({ entry: text });
  const inOrder = [
    [0, 1],
    [1, 300_000],
    [300_001, 499_999],
  ];
  for (const [pieces, filesOnDisk] of [
    [inOrder, 0],
    [[...inOrder, ...inOrder], 1],
    [
      [
        [0, 5],
        [700_000, 9],
        [5, 5],
      ],
      1,
    ],
  ]) {
    const seen = await surveyOne(t, 'z', zip, { unpackedBytes: text.length }, async (found, workFolder) => [
      await readPieces(found, () => pieces),
      readdirSync(workFolder).length,
    ]);
    const expected = pieces.map(([at, length]) => text.slice(at, at + length)).join('');
    assert.deepEqual(seen['z/entry'], [expected, filesOnDisk]);
  }
});

test('an encrypted zip and a text document each get one error with a cure', async (t) => {
  const zip = await zipOf({ a: 'some text' });
  zip[zip.indexOf('PK\x01\x02') + 8] |= 1;
  assert.match((await surveyOne(t, 'a.zip', zip))['a.zip'], /^a.zip: It is encrypted.*password/);
  const sheet = await zipOf({ '[Content_Types].xml': 'x', 'word/document.xml': 'x' });
  assert.match((await surveyOne(t, 'a.docx', sheet))['a.docx'], /Save it as CSV/);
});

test('a workbook stays one file, alone, in a folder and in a zip', async (t) => {
  const book = await zipOf({ '[Content_Types].xml': 'x', 'xl/workbook.xml': 'x' });
  const folder = folderWith(t, { 'in/a': book, 'in/b.zip': await zipOf({ c: book }), 'in/~$a.xlsx': 'x' });
  const whole = book.toString();
  assert.deepEqual(await survey(t, folder, 'in/a'), { 'in/a': whole });
  assert.deepEqual(await survey(t, folder, 'in'), {
    'in/a': whole,
    'in/b.zip/c': whole,
    'in/~$a.xlsx': 'skipped',
  });
});

test('a zip that states too much is refused unread, and one that understates fails', async (t) => {
  for (const name of ['a', 'xl/workbook.xml']) {
    const zip = await zipOf({ [name]: 'x'.repeat(100_000) });
    zip.writeUInt32LE(2 ** 31, zip.indexOf('PK\x01\x02') + 24);
    assert.match((await surveyOne(t, 'z', zip)).z, /^z: The archive unpacks to more than 200 times its size/);
  }
  const zip = await zipOf({ a: 'x'.repeat(100_000) });
  zip.writeUInt32LE(10, zip.indexOf('PK\x01\x02') + 24);
  assert.match((await surveyOne(t, 'z', zip))['z/a'], /damaged/);
});

test('a gzip bomb is stopped near its start, and layers do not multiply the ratio', async (t) => {
  const limits = { freeBytes: 2 ** 20, unpackedBytes: 8 * 2 ** 20 };
  const bomb = Buffer.concat(Array(2000).fill(gzipSync(Buffer.alloc(2 ** 20))));
  assert.match((await surveyOne(t, 'g', bomb, limits)).g, /200 times its size/);
  // Each layer alone is within the ratio.
  const inner = gzipSync(Buffer.alloc(300_000, randomBytes(5000)));
  const layers = await zipOf({ a: Buffer.concat(Array(20).fill(inner)) });
  assert.match((await surveyOne(t, 'z', layers, limits))['z/a'], /200 times its size/);
});

test('a damaged archive gives its files as they were, or errors that name them', async (t) => {
  const whole = await zipOf({ a: 'first text', b: gzipSync('second text') });
  let seed = 6;
  const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  for (let round = 0; round < 60; round++) {
    const damaged = Buffer.from(whole);
    damaged[4 + below(whole.length - 4)] = below(256);
    for (const [name, seen] of Object.entries(await surveyOne(t, 'z', damaged)))
      assert.ok(/^(first|second) text$/.test(seen) || seen.startsWith(`${name}: `), seen);
  }
});

test('depth, entries and unpacked size are limited', async (t) => {
  const zip = await zipOf({ a: 'x'.repeat(1000), b: await zipOf({ c: 'C' }) });
  assert.match((await surveyOne(t, 'z', zip, { depth: 1 }))['z/b'], /inside 1 other archives/);
  assert.match((await surveyOne(t, 'z', zip, { entries: 2 }))['z/b'], /too many files/);
  assert.match((await surveyOne(t, 'z', zip, { unpackedBytes: 999 }))['z/a'], /too much data/);
});
