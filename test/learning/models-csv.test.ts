import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parsePeople } from '../../services/learner/offline/people-csv.ts';

const read = (text, encoding = 'utf8') => parsePeople(Buffer.from(text, encoding));

test('the order of columns, the separator, the encoding and the spelling of a gap do not matter', () => {
  const expected = read('person,date,asleep_min,steps\nA,2026-01-13,420.5,\nB,2026-01-14,,900\n');
  assert.deepEqual(expected[0].daily, [{ date: '2026-01-13', metric: 'asleep_min', value: 420.5 }]);
  const saved =
    '\uFEFFExport\r\nSteps;Note;Date;Asleep min;Person\r\n9.0E+02;ill;14.01.2026;NA;B\r\n;;13.01.2026;420,5;A\r\n';
  assert.deepEqual(read(saved, 'utf16le'), expected);
});

test('a file with an amount holds transactions, and twins both stay', () => {
  const [{ transactions }] = read('person,date,amount\nA,2026-01-13,-2.50\nA,2026-01-13,-2.50\n');
  assert.deepEqual(
    transactions.map(({ amount, currency }) => `${amount} ${currency}`),
    ['-2.5 XXX', '-2.5 XXX'],
  );
});

test('what cannot be read for sure is refused', () => {
  const header = 'person,date,asleep_min,steps\n';
  for (const [text, fault] of [
    ['id,date,steps\nA,2026-01-13,1\n', /person and date/],
    [header, /no row/],
    [`${header}A,2026-01-13,7 h,1\n`, /not a number/],
    [`${header}A,2026-01-13,400,1\nA,2026-01-13,410,1\n`, /Line 3 .* second asleep_min/],
    [`${header}A,2026-01-13,400,1\nA,2026-01-14,long,1\n`, /ine 3/],
    [`${header}A,2026-02-30,400,1\n`, /ine 2/],
    [`${header}A,2026-01-13,400,5,1\n`, /more cells/],
    [`${header}A,2026-01-13,40`, /cut off/],
    [`${header},2026-01-13,400,1\n`, /no person/],
  ]) {
    assert.throws(() => read(text), fault);
  }
});
