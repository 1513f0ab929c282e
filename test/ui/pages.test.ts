import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addDays, periodStarts } from '../../lib/sdk/browser/days.ts';
import { searchToTerms } from '../../lib/sdk/browser/search.ts';
import { clockField, numberField, readChanges, textField } from '../../plugins/component/day/fields.ts';
import { textToExcerpt } from '../../plugins/component/journal/excerpt.ts';
import { monthsEnding } from '../../plugins/component/money/spending.ts';
import { trackToShape } from '../../plugins/component/workouts/route-shape.ts';

const marked = (text, ...terms) =>
  textToExcerpt(text, terms)
    .pieces.map((piece) => (piece.isMatch ? `[${piece.text}]` : piece.text))
    .join('');

test('a search keeps quoted words together, also before the quote is closed', () => {
  assert.deepEqual(searchToTerms(' lake "long walk"  “by the'), ['lake', 'long walk', 'by the']);
  assert.deepEqual(searchToTerms('"" \0 '), []);
});

test('a match is marked whatever its case and accents, and the text is unchanged', () => {
  assert.equal(marked('İyi CAFÉ, cafe\u0301 (a+)', 'cafe', '(a+)'), 'İyi [CAFÉ], [cafe\u0301] [(a+)]');
  assert.equal(marked('😀 한글 ΟΔΟΣ', '글', 'οδος'), '😀 한[글] [ΟΔΟΣ]');
});

test('a long entry is cut around its first match, and never inside a character', () => {
  const text = `${'😀'.repeat(1000)}lake${'😀'.repeat(1000)}`;
  assert.match(marked(text, 'lake'), /^…😀{80}\[lake\]😀{316}…$/u);
  assert.match(marked(text), /^😀{400}…$/u);
  assert.equal(textToExcerpt('short', []).isCut, false);
});

test('the months of the Money page are always twelve', () => {
  for (let day = '2023-01-01'; day < '2025-01-01'; day = addDays(day, 13))
    assert.equal(periodStarts(monthsEnding(day)).length, 12, day);
});

test('a route keeps its proportions far north and across the 180th meridian', () => {
  const track = { lat: [60, 60, null, 60.01], lon: [179.99, -179.99, null, -179.99] };
  const { points, metresPerUnit } = trackToShape(track, { width: 100, height: 100 });
  assert.deepEqual(
    points.map(({ x, y }) => [Math.round(x), Math.round(y)]),
    [
      [-50, 50],
      [50, 50],
      [50, -50],
    ],
  );
  assert.equal(Math.round(100 * metresPerUnit), 1112);
  assert.equal(trackToShape({ lat: [60, null], lon: [10, null] }, { width: 100, height: 100 }), null);
});

test('a correction holds only what was typed over, in stored units', () => {
  const fields = [
    numberField('distance_m', '', 5004.321, 1000),
    numberField('duration_s', '', 1800, 60),
    textField('notes', '', 'two\nlines'),
    textField('name', '', 'Loop'),
    clockField('bedtime', '', 20),
  ];
  const typed = { distance_m: '5', duration_s: '31.5', notes: 'twolines', name: ' ', bedtime: '23:30' };
  assert.deepEqual(
    readChanges(fields, (name) => typed[name]),
    { duration_s: 1890, name: null, bedtime: -30 },
  );
});
