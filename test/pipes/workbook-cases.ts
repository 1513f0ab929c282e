import assert from 'node:assert/strict';
import { hash } from 'node:crypto';
import { test } from 'node:test';
import { readSheets } from '../../lib/sdk/tables/index.ts';
import { workbookLimits } from '../../lib/sdk/tables/xlsx/limits.ts';
import { formatted, pack, readTable, workbook, workbookParts } from './table-fixtures.ts';

const april = (day) => formatted('date', 45_747 + day);
const small = {
  Log: [
    ['Date', 'Steps'],
    [april(14), 8432],
  ],
};
const sheetPath = 'xl/worksheets/0.xml';

test("a cell's format tells dates, durations and shares from numbers", async () => {
  const header = ['Date', 'Nap', 'Share', 'Gain', 'Gym', 'Twice', 'Never'];
  const row = [
    april(14),
    formatted('duration', 1.5 / 24),
    formatted('percent', 0.07),
    formatted('kilos', 1.234),
    { xml: '<c t="b"><v>1</v></c>' },
    { xml: '<c><f>2*3</f><v>6</v></c>' },
    { xml: '<c><f>2*3</f></c>' },
  ];
  const { found, said } = await readTable(workbook({ Log: [header, row] }));
  assert.equal(found, '04-14 gain=1.234 gym=1 nap=90 share=7 twice=6');
  assert.match(said, /no saved result.*never/);
});

test('a workbook that counts from 1904 gives the same day', async () => {
  const sheets = {
    Log: [
      ['Date', 'Steps'],
      [formatted('date', 45_761 - 1462), 1],
    ],
  };
  assert.equal((await readTable(workbook(sheets, 'date1904="1"'))).found, '04-14 steps=1');
});

test('sheets share a metric unless they meet on a day, and those left out are named', async () => {
  const sheet = (day, km) => [
    ['Date', 'Km'],
    [april(day), km],
  ];
  assert.equal(
    (await readTable(workbook({ A: sheet(14, 5), B: sheet(15, 6) }))).found,
    '04-14 km=5; 04-15 km=6',
  );
  const { found, said } = await readTable(
    workbook({ Run: sheet(14, 5), Bike: sheet(14, 20), Hidden: sheet(15, 1), About: [['My log']] }),
  );
  assert.equal(found, '04-14 bike_km=20 run_km=5');
  assert.match(said, /hidden sheet "Hidden".*"About" has no column of dates/s);
});

test('an old or locked workbook is named as such', () => {
  assert.throws(() => readSheets(Buffer.from('d0cf11e0a1b11ae1', 'hex')), /\.xls, or has a password/);
});

test('a workbook past a limit is refused', () => {
  const parts = workbookParts(small);
  const withSheet = (rows) =>
    pack({ ...parts, [sheetPath]: `<worksheet><sheetData>${rows}</sheetData></worksheet>` });
  const manySheets = Array.from({ length: workbookLimits.sheets + 1 }, (_, at) => [`S${at}`, []]);
  const manyParts = Array.from({ length: workbookLimits.parts }, (_, at) => [at, '']);
  // Enough that the stated size is one that deflate could reach.
  const noise = hash('shake128', '', { outputLength: 300_000, outputEncoding: 'buffer' });
  for (const [bytes, cause] of [
    [Buffer.concat([pack(parts)], workbookLimits.packedBytes + 1), /more than 32 MB/],
    [
      withStatedSize(pack({ ...parts, [sheetPath]: noise }), workbookLimits.unpackedBytes + 1),
      /256 MB when unpacked/,
    ],
    [workbook(Object.fromEntries(manySheets)), /200 sheets/],
    [pack({ ...parts, ...Object.fromEntries(manyParts) }), /10,000 parts/],
    [withSheet('<row><c r="XFD1"><v>1</v></c></row>'.repeat(400)), /5,000,000 cells/],
    [withSheet('<a>'.repeat(100)), /64/],
  ])
    assert.throws(() => readSheets(bytes), cause);
});

test('a part that is larger than its zip states is refused', () => {
  const bytes = pack({ ...workbookParts(small), [sheetPath]: `<worksheet/>${' '.repeat(100_000)}` });
  assert.throws(() => readSheets(withStatedSize(bytes, 12)), /workbook is damaged/);
});

/** In the zip's closing list, the unpacked size stands 22 bytes before the name. */
function withStatedSize(zip, size) {
  zip.writeUInt32LE(size, zip.lastIndexOf(sheetPath) - 22);
  return zip;
}
