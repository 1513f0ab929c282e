/** Seeded damage to tables and workbooks gives rows or a message. SHENAS_FUZZ_ROUNDS runs it for longer. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { InputError } from '../../lib/sdk/index.ts';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import bank from '../../plugins/pipe/bank-csv/index.ts';
import table from '../../plugins/pipe/table/index.ts';
import { formatted, pack, workbookParts } from './table-fixtures.ts';

const rounds = Number(process.env.SHENAS_FUZZ_ROUNDS ?? 100);
const texts = [
  'Konto;DE02\nDatum;Text;Soll;Haben;Saldo\n14.04.2025;Café;3,10;;6,90\n;Inn;1,00;;5,90\n15.04.2025;"Pay";;1.200,00;1.205,90\nSumme;;4,10\n',
  '04/14/2025,Shop,-3.10,6.90,EUR\n04/15/2025,Pay,"1,200.00",1206.90,EUR\n',
  'Date,Steps,Sleep,Gym,,Date,Km\n14 Apr 2025,"8,432",7:30,yes,,45761,5.5 km\n2025-04-15T02:00:00Z,1e3,6h 5m,x,,45762,6 km\n',
  'Habit,4/14/2025,4/15/2025,4/16/2025\nGym,x,,x\nPages,12,30,\n',
];
const splinters = [
  '"',
  '\n',
  ',',
  ';',
  '\0',
  '-',
  ':',
  '<',
  '&#0;',
  'e99',
  '9'.repeat(25),
  '__proto__',
  'constructor',
  'Total',
  'Date',
];
const parts = workbookParts({
  Log: [
    ['Date', 'Payee', 'Amount', 'Nap'],
    [formatted('date', 45_761), 'Shop', -3.1, formatted('duration', 0.06)],
    [formatted('date', 45_762), 'Pay', 1200, { xml: '<c r="D3" t="inlineStr"><is><t>1:30</t></is></c>' }],
  ],
});

async function fuzz(damaged) {
  let seed = 6;
  const below = (limit) => (seed = (seed * 48_271) % 2_147_483_647) % limit;
  const pick = (choices) => choices[below(choices.length)];
  const damage = (text) => {
    const at = below(text.length + 1);
    const inserted = pick([
      '',
      pick(splinters),
      String.fromCharCode(below(256)),
      text.slice(below(text.length + 1)).slice(0, 30),
    ]);
    return text.slice(0, at) + inserted + text.slice(at + pick([0, 0, 1, 1, 9, text.length]));
  };
  const outcomes = new Set();
  for (let round = 0; round < rounds; round++) {
    const bytes = damaged(damage, pick);
    for (const pipe of [bank, table]) outcomes.add(await outcomeOf(pipe, bytes));
  }
  assert.deepEqual([...outcomes].toSorted(), ['read', 'refused']);
}

async function outcomeOf(pipe, bytes) {
  pipe.shapeOf({ name: 'file', head: bytes });
  try {
    const { tables } = await runFilePipe(pipe, { name: 'file', bytes });
    for (const { readings = '{}' } of Object.values(tables).flat())
      assert.ok(Object.values(JSON.parse(readings)).every(Number.isFinite), readings);
    return 'read';
  } catch (error) {
    assert.ok(error instanceof InputError, `${error.stack}\n${bytes.toString('base64').slice(0, 4000)}`);
    return 'refused';
  }
}

test('damaged text', () => fuzz((damage, pick) => Buffer.from(damage(damage(pick(texts))), 'latin1')));

test("a workbook's damaged XML", () =>
  fuzz((damage, pick) => {
    const path = pick(Object.keys(parts));
    return pack({ ...parts, [path]: damage(parts[path]) });
  }));

test("a workbook's damaged zip", () => {
  const zip = pack(parts).toString('latin1');
  return fuzz((damage) => Buffer.from(damage(zip), 'latin1'));
});
