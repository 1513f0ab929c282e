import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { patternToReader, readNote } from '../../lib/sdk/notes/index.ts';

const read = (text) => readNote(Buffer.from(text));
const numbersOf = (text) => Object.fromEntries(read(text).numberByMetric);
const note = `---
Stimmung Früh: 3
weight: "76,2 kg"
bp: {systolic: 120}
clock-out: 20:10
year: 2026
---
Café [cupsOfTea:: 2] and (walk:: 1.5km) #plank:52sec
- [x] **Pages**:: 1,234.5
`;

test('properties, inline fields and tag values are numbers, with the unit in the name', () => {
  assert.deepEqual(numbersOf(note), {
    stimmung_fruh: 3,
    weight_kg: 76.2,
    bp_systolic: 120,
    cups_of_tea: 2,
    walk_km: 1.5,
    plank_s: 52,
    pages: 1234.5,
  });
});

test('code, comments and what is no plain number give none', () => {
  const text =
    '```\na:: 1\n```\n`b:: 1`\n%%\nc:: 1\n%%\nd:: 4/5\ne:: 0x10\nf::\ng:: 3 apples\nh:: 2026-01-01';
  assert.deepEqual(numbersOf(text), {});
});

test('a doubtful number is left out and named, and a property outranks a field', () => {
  const { numberByMetric, doubts } = read('---\nc: 1\n---\na:: 1,234\nb:: 1\nb:: 2\nc:: 2');
  assert.deepEqual([[...numberByMetric], doubts.map(({ field }) => field)], [[['c', 1]], ['a', 'b']]);
});

test('a value that only begins like a number is named, and a date or a time is not', () => {
  const { doubts } = read('a:: 4/5\nb:: 3 apples\nc:: 8 000\nd:: 2026-01-01\ne:: 20:10\nf:: 7 am\ng:: good');
  assert.deepEqual(
    doubts.map(({ field }) => field),
    ['a', 'b', 'c'],
  );
});

test('hours with minutes are hours, and a tag or a block id may follow a number', () => {
  assert.deepEqual(numbersOf('sleep:: 7h 30m\nwork:: 1 hour, 15 min\nnap:: 0h45\nmood:: 4 #good ^a1'), {
    sleep_h: 7.5,
    work_h: 1.25,
    nap_h: 0.75,
    mood: 4,
  });
});

test('a name in another script keeps its marks, however it is composed', () => {
  const names = ['체중', 'がまん', 'かまん', 'настрой', 'नींद'];
  const text = names.map((name) => `❤️ ${name}:: 1\n`).join('');
  for (const form of ['NFC', 'NFD']) assert.deepEqual(Object.keys(numbersOf(text.normalize(form))), names);
});

test('nested names do not grow without bound', () => {
  const { fields } = read(`---\n? ${'k'.repeat(16_000)}\n: {${'a: 1,'.repeat(3000)}}\n---\n`);
  assert.deepEqual([fields.length, fields[0].name.length], [3000, 200]);
});

test('other encodings and line ends give the same note', () => {
  for (const bytes of [
    `\uFEFF${note}`,
    `\n${note}\n\n`,
    note.replaceAll('\n', '\r\n'),
    note.replaceAll('\n', '\r'),
    Buffer.from(note, 'latin1'),
    Buffer.from(`\uFEFF${note}`, 'utf16le'),
  ]) {
    assert.deepEqual(read(bytes), read(note));
  }
});

const marks = [
  ...'[](){}#`%*&!|>?"\',:- \t\n\\é😀',
  '::',
  '%%',
  '```',
  '---\n',
  '\n  ',
  'a: ',
  '- ',
  '1',
  '1.5',
  '[[',
  '!!set ',
  '*a',
  '&a ',
  '\nb: "\\ud800"\n',
];

test('a mangled note gives finite numbers and well-formed text, and never throws', () => {
  const edit = fc.tuple(fc.nat(note.length), fc.nat(6), fc.string({ unit: fc.constantFrom(...marks) }));
  const property = fc.property(fc.array(edit, { maxLength: 6 }), (edits) => {
    const text = edits.reduce((sum, [at, cut, more]) => sum.slice(0, at) + more + sum.slice(at + cut), note);
    const { numberByMetric, fields, tags } = read(text);
    assert.ok([...numberByMetric.values()].every(Number.isFinite));
    assert.ok([...fields.flatMap(Object.values), ...tags].every((each) => each.isWellFormed()));
  });
  fc.assert(property, { seed: 6, numRuns: 500 });
});

// A pattern that searches the rest again for each mark, or aliases that are expanded, would take minutes.
test('long runs of one mark, in the properties or the text, are read through', () => {
  const aliases = Array.from({ length: 30 }, (_, n) => `k${n + 1}: &k${n + 1} [*k${n}, *k${n}]\n`).join('');
  for (const run of ['[', '{a: ', '- ', '? ', '`', '(a::', '[a::[[', ' #a', ' ']) {
    const text = `---\nk0: &k0 x\n${aliases}b:\n ${run.repeat(3000)}\n---\n${run.repeat(40_000)}::\n\nlast:: 1`;
    assert.equal(read(text).text.endsWith('last:: 1'), true, run);
  }
});

test('a long run of carriage returns is read through', () => {
  assert.deepEqual(numbersOf(`a:: 1${'\r'.repeat(400_000)}b:: 2`), { a: 1, b: 2 });
});

test('any date format reads a name as its real day or as none', () => {
  const unit = fc.constantFrom(...'YYYY YY MMMM MM M DD Do D dddd ww [ ] ( \\ / . - *'.split(' '));
  const prefix = fc.string({ unit, maxLength: 3 });
  let found = 0;
  const property = fc.property(prefix, fc.integer({ min: 0, max: 40 }), (start, day) => {
    const date = patternToReader(`${start}_YYYY-MM-D`)?.(`${start}_2023-02-${day}`);
    if (!date) return;
    found++;
    assert.deepEqual([date, day >= 1 && day <= 28], [`2023-02-${String(day).padStart(2, '0')}`, true]);
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
  assert.ok(found > 30);
});
