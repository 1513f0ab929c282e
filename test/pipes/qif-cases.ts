import assert from 'node:assert/strict';
import { test } from 'node:test';
import pipe from '../../plugins/pipe/qif/index.ts';
import { importInMemory } from '../support/pipe.ts';
import { readFile, testResavedAndDamaged, testSamples } from './text-pipe-checks.ts';

const record = (date, amount = '-2.90', rest = 'PCafé') => `D${date}\nT${amount}\n${rest}\n^\n`;
const register = (...records) => `!Type:Bank\n${records.join('')}`;
const account = (name) => `!Account\nN${name}\nTBank\n^\n`;
const column = async (name, text, options) =>
  (await readFile(pipe, text, { options })).rows.map((row) => row[name]);

testSamples(pipe, /\.qif$/);
testResavedAndDamaged(pipe, account('Giro') + register(record('4/13/2025'), record("4/14'25", '1,200.00')));

test('pitfall 22: the order of day and month is settled once a file, or asked', async () => {
  assert.deepEqual(await column('date', register(record('01/06/2010'), record('29/12/2010'))), [
    '2010-06-01',
    '2010-12-29',
  ]);
  await assert.rejects(column('date', register(record('01/06/2010'))), { option: 'dateOrder' });
  assert.deepEqual(await column('date', register(record('01/06/2010')), { dateOrder: 'mdy' }), [
    '2010-01-06',
  ]);
});

test('pitfall 23: dates may have space padding and apostrophe years', async () => {
  const text = register(
    record("2/ 4'19"),
    record(" 1/13' 5"),
    record("12/31'2004"),
    record('6/ 1/94'),
    record('6/ 1/ 4'),
  );
  assert.deepEqual(await column('date', text), [
    '2019-02-04',
    '2005-01-13',
    '2004-12-31',
    '1994-06-01',
    '2004-06-01',
  ]);
});

test('a split is one transaction, and lists that are no register add none', async () => {
  const { rows, said, skipped } = await readFile(
    pipe,
    `!Type:Cat\nNFood\nDMeals\nT\n^\n!Option:AutoSwitch\n${account('A')}${account('B')}!Clear:AutoSwitch\n${account('A')}` +
      register(record('13.04.2025', '-1.000,50', 'MRent\nLHome\nSHome\n$-900,50\nSPower\n$-100,00')) +
      `!Type:Memorized\nKC\nT-5,00\n^\n${account('B')}!Type:Invst\n${record('14.04.2025')}`,
    { timezone: 'Europe/Berlin' },
  );
  assert.deepEqual(
    rows.map((row) => [row.account, row.amount, row.currency, row.payee, row.category]),
    [['A', '-1000.5', 'EUR', 'Rent', null]],
  );
  assert.match(said, /EUR was taken/);
  assert.deepEqual(skipped, [{ reason: 'trades and other investment entries', rows: 1 }]);
});

test('a file may state its order of day and month, or name its months', async () => {
  const text = `!Option:MDY\n${register(record('01.06.2010'), record('26 Jan 2026'))}`;
  assert.deepEqual(await column('date', text, { dateOrder: 'dmy' }), ['2010-01-06', '2026-01-26']);
});

test('transactions that follow their account with no !Type line are read', async () => {
  const text = `!Type:Bank\n!Account\nNA\nD2nd account\nTBank\n^\n${record('4/13/2025')}${account('B')}${record('4/14/2025')}`;
  assert.deepEqual(await column('account', text), ['A', 'B']);
});

test('a split that states no total is the sum of its parts', async () => {
  assert.deepEqual(await column('amount', register('D4/13/2025\nSA\n$-1.10\nSB\n$-2.20\n^\n')), ['-3.3']);
});

test('an opening balance names the account', async () => {
  const text = register(record('4/13/2025', '10', 'POpening Balance\nL[Savings]'), record('4/14/2025'));
  assert.deepEqual(await column('account', text), ['Savings', 'Savings']);
  assert.deepEqual((await column('account', text + text.replace('Savings', 'Cash'))).slice(1), [
    'Savings',
    'Cash',
    'Cash',
  ]);
});

test('a dollar sign outranks the currency of the time zone', async () => {
  assert.deepEqual(
    await column('currency', register(record('4/13/2025', '-$5.00')), { timezone: 'Europe/Berlin' }),
    ['USD'],
  );
});

test('a cut or run-together record is refused', async () => {
  await assert.rejects(readFile(pipe, register('D4/13/2025\nT-12')), /cut off/);
  await assert.rejects(
    readFile(pipe, register('D4/13/2025\nT-12\n', record('4/14/2025'))),
    /Line 4.*second date/,
  );
  await assert.rejects(readFile(pipe, `!Account\nNA\nTBank\n${record('4/13/2025')}`), /second amount/);
  await assert.rejects(readFile(pipe, register('D4/13/2025\n^\n')), /Line 2.*no amount/);
});

test('twin fares and equal rows of two accounts stay, and an overlap adds none', async () => {
  const fare = record('4/13/2025');
  const texts = [
    account('A') + register(fare, fare) + account('B') + register(fare),
    account('A') + register(fare, fare, record('4/14/2025')),
  ];
  const { query } = await importInMemory(
    new URL('../../plugins/pipe/qif/', import.meta.url),
    texts.map((bytes) => ({ name: 'file', bytes })),
  );
  assert.deepEqual(
    await query(
      'SELECT account, count(DISTINCT id)::INT AS n FROM metrics.transactions GROUP BY 1 ORDER BY 1',
    ),
    [
      { account: 'A', n: 3 },
      { account: 'B', n: 1 },
    ],
  );
});
