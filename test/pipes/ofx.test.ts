import assert from 'node:assert/strict';
import { test } from 'node:test';
import pipe from '../../plugins/pipe/ofx/index.ts';
import { importInMemory } from '../support/pipe.ts';
import { readFile, testResavedAndDamaged } from './text-pipe-checks.ts';

const entry = (id, date, amount, rest = '<NAME>Shop') =>
  `<STMTTRN><DTPOSTED>${date}<TRNAMT>${amount}<FITID>${id}${rest}</STMTTRN>\n`;
const statement = (entries, account = '11') =>
  `<STMTRS><CURDEF>EUR<BANKACCTFROM><ACCTID>${account}</BANKACCTFROM><BANKTRANLIST>\n${entries}</BANKTRANLIST></STMTRS>`;
const document = (statements) => `OFXHEADER:100\n\n<OFX>${statements}</OFX>`;
const load = (texts, options) =>
  importInMemory(
    new URL('../../plugins/pipe/ofx/', import.meta.url),
    texts.map((text) => ({ name: 'file', bytes: Buffer.from(text) })),
    options,
  );
const read = async (text, timezone = 'America/Los_Angeles') =>
  (await readFile(pipe, text, { timezone })).rows;
const amountsOf = async (query) =>
  (await query('SELECT amount::DOUBLE AS amount FROM metrics.transactions ORDER BY 1')).map(
    ({ amount }) => amount,
  );

testResavedAndDamaged(pipe, document(statement(entry('a', '20250414', '-1.50', '<NAME>Café\n<MEMO>x'))));

test('pitfall 17: a date stays the one that the bank wrote, east and west of UTC', async () => {
  const dates = ['20250414', '20250414000000', '20250414000000[+10:AEST]', '20250414233000.000[-8:PST]'];
  const text = document(statement(dates.map((date) => entry(date, date, '-1')).join('')));
  for (const zone of ['America/Los_Angeles', 'Pacific/Auckland'])
    assert.deepEqual(
      (await read(text, zone)).map(({ date }) => date),
      Array(4).fill('2025-04-14'),
    );
});

test('pitfall 18: amounts are exact at any length, and have no thousands mark', async () => {
  for (const [written, amount] of [
    ['-8.95000', '-8.95'],
    ['-8.950', '-8.95'],
    ['+1,250', '1.25'],
    ['12345678901234567.0001', '12345678901234567.0001'],
  ]) {
    assert.equal((await read(document(statement(entry('a', '20250414', written)))))[0].amount, amount);
  }
});

test('pitfall 20: a later transaction of the same amount and payee replaces none with another id', async () => {
  const { query } = await load([
    document(statement(entry('first', '20250414', '-5'))),
    document(statement(entry('second', '20250414', '-5') + entry('third', '20250415', '-5'))),
  ]);
  await query("UPDATE raw.ofx_transactions SET _time = _time + 1 WHERE fitid <> 'first'");
  assert.deepEqual(await amountsOf(query), [-5, -5, -5]);
});

test('balances listed as transactions, holds and pending entries are left out and counted', async () => {
  const entries = [
    entry('', '00021130000000', '900.00', '<NAME>Saldo do dia'),
    entry('a', '20250413', '950.00', '<MEMO>SALDO ANTERIOR'),
    entry('', '20250413', '950.00', '<NAME>Opening Balance'),
    entry('b', '20250414', '-50.00', '<NAME>Saldo Bar'),
    entry('c', '20250414', '-3', '<TRNTYPE>HOLD'),
    '<STMTTRNP><DTTRAN>20250415<TRNAMT>-4</STMTTRNP>',
  ];
  const { rows, skipped } = await readFile(pipe, document(statement(entries.join(''))));
  assert.deepEqual(
    rows.map(({ amount }) => amount),
    ['-50'],
  );
  assert.deepEqual(skipped, [
    { reason: 'balances, which move no money', rows: 3 },
    { reason: 'still pending at the bank', rows: 2 },
  ]);
});

test('two accounts in one statement block stay apart', async () => {
  const fare = entry('a', '20250414', '-1');
  const joined = (statement(fare) + statement(fare, '22').replace('EUR', 'CHF')).replace(
    '</STMTRS><STMTRS>',
    '',
  );
  const accountsOf = async (text) =>
    (await read(document(text))).map((row) => `${row.account} ${row.currency}`);
  assert.deepEqual(await accountsOf(joined), ['11 EUR', '22 CHF']);
  assert.deepEqual(await accountsOf(joined.replace('<CURDEF>CHF', '')), ['11 EUR', '22 EUR']);
});

test('entities, CDATA and bare markup in a name are text', async () => {
  for (const [written, payee] of [
    ['A &amp; B &#233;</NAME>', 'A & B é'],
    ['<![CDATA[<STMTTRN> &amp;]]></NAME>', '<STMTTRN> &amp;'],
    ['AT&T <b>x</b> < 5', 'AT&T <b>x</b> < 5'],
  ]) {
    const [row] = await read(document(statement(entry('a', '20250414', '-1', `<NAME>${written}`))));
    assert.equal(row.payee, payee);
  }
});

test("a transfer's target account and an original currency change nothing", async () => {
  const converted = entry(
    'a',
    '20250414',
    '-1',
    '<BANKACCTTO><ACCTID>99</BANKACCTTO><ORIGCURRENCY><CURRATE>2<CURSYM>USD</ORIGCURRENCY>',
  );
  const foreign = entry('b', '20250414', '-1', '<CURRENCY><CURRATE>2<CURSYM>USD</CURRENCY>');
  const rows = await read(document(statement(converted + foreign)));
  assert.deepEqual(
    rows.map(({ account, currency }) => `${account} ${currency}`),
    ['11 EUR', '11 USD'],
  );
});

test('pitfall 19: all statements are read, overlaps count once, and accounts stay apart under one name', async () => {
  const [first, second] = [entry('a', '20250414', '-1'), entry('b', '20250415', '-2')];
  const joined = document(statement(first) + statement(first, '22')) + document(statement(first + second));
  const { query } = await load([joined, joined], { account: 'Joint' });
  assert.deepEqual(await amountsOf(query), [-2, -1, -1]);
});

test('rows that share an id all stay', async () => {
  const rows = ['-1', '-1', '-2'].map((amount) => entry('same', '20250414', amount)).join('');
  const { query } = await load([document(statement(rows))]);
  assert.deepEqual(await amountsOf(query), [-2, -1, -1]);
});

test('a later file corrects a transaction, but does not lose one whose id it reuses', async () => {
  const { query } = await load([
    document(statement(entry('tip-1', '20250414', '-10') + entry('rent', '20250401', '-500'))),
    document(statement(entry('tip-1', '20250415', '-12') + entry('rent', '20250501', '-500'))),
  ]);
  await query("UPDATE raw.ofx_transactions SET _time = 2 WHERE date > '2025-04-14'");
  assert.deepEqual(await amountsOf(query), [-500, -500, -12]);
});

test('a file cut anywhere is an error', async () => {
  const whole = document(statement(entry('a', '20250414', '-1.50')));
  for (let length = 0; length < whole.length; length++)
    await assert.rejects(read(whole.slice(0, length)), /cut off/);
});

test('unreadable values and bank errors are named', async () => {
  await assert.rejects(read(document(statement(entry('a', '20250231', '-1')))), /Line 4: "20250231"/);
  await assert.rejects(read(document(statement(entry('a', '20250414', 'x')))), /Line 4: "x" is not a number/);
  await assert.rejects(read(document(statement(entry('a', '20250414', '')))), /no amount/);
  await assert.rejects(
    read(document(statement(entry('a', '20250414', '-1').replace('<STMTTRN>', '')))),
    /outside any/,
  );
  await assert.rejects(
    read(document('<STATUS><CODE>15500<MESSAGE>Sign-on failed</STATUS>')),
    /Sign-on failed/,
  );
});

test('recognises OFX by its start, not by a mention', () => {
  const recognises = (text) => pipe.recognises({ name: 'file', head: Buffer.from(text) });
  for (const text of ['\nOFXHEADER:100', '<?xml version="1.0"?><!-- x --><?OFX VERSION="200"?>', '<ofx>']) {
    assert.equal(recognises(text), 'yes', text);
  }
  assert.equal(recognises('Notes on the <OFX> tag'), 'no');
});
