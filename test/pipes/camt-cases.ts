import assert from 'node:assert/strict';
import { test } from 'node:test';
import pipe from '../../plugins/pipe/camt/index.ts';
import { importInMemory } from '../support/pipe.ts';
import { readFile, testResavedAndDamaged, testSamples } from './text-pipe-checks.ts';

const nest = (path, inner) =>
  path.split('/').reduceRight((text, name) => `<${name}>${text}</${name}>`, inner);
const money = (amount) =>
  `<Amt Ccy="EUR">${amount.replace('-', '')}</Amt>${nest('CdtDbtInd', amount.startsWith('-') ? 'DBIT' : 'CRDT')}`;
const entry = (amount, rest = '', date = nest('Dt', '2025-04-14')) =>
  `${nest('Ntry', money(amount) + nest('BookgDt', date) + rest)}\n`;
const paidTo = (name) => nest('NtryDtls/TxDtls/RltdPties/Cdtr/Nm', name);
const balance = (code, amount) => nest('Bal', nest('Tp/CdOrPrtry/Cd', code) + money(amount));
const statement = (content, iban = 'DE01') => nest('Stmt', nest('Acct/Id/IBAN', iban) + content);
const document = (statements, version = '02') =>
  `<?xml version="1.0" encoding="ISO-8859-1"?>\n<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.${version}">${nest('BkToCstmrStmt', statements)}</Document>`;
const read = (content) => readFile(pipe, document(statement(content)), { timezone: 'America/Los_Angeles' });

testSamples(pipe, /^camt053\//);
testResavedAndDamaged(
  pipe,
  document(statement(balance('OPBD', '1') + entry('-2.90', paidTo('Müller')) + balance('CLBD', '-1.9'))),
);

test('pitfall 25: a declared encoding is honoured', async () => {
  const text = document(statement(entry('-1', paidTo('Müller ¤')))).replace('8859-1', '8859-15');
  assert.equal((await readFile(pipe, Buffer.from(text, 'latin1'))).rows[0].payee, 'Müller €');
});

test('pitfall 24: a batch counts once, its parts have their own amounts, and wrong sums are told', async () => {
  const part = (amount, name) =>
    nest('TxDtls', nest('AmtDtls/TxAmt', `<Amt Ccy="EUR">${amount}</Amt>`) + nest('RltdPties/Cdtr/Nm', name));
  const batch = (total) =>
    balance('PRCD', '10') +
    balance('CLBD', '4') +
    entry(total, nest('NtryDtls', part('3.50', 'A') + part('2.50', 'B')));
  const { rows, said } = await read(batch('-6.00'));
  assert.deepEqual(
    rows.map(({ amount, notes }) => [amount, notes]),
    [['-6', '-3.5 A; -2.5 B']],
  );
  assert.doesNotMatch(said, /add up|balance/);
  assert.match((await read(batch('-7.00'))).said, /add up to -6[^]*balance of 4, but its entries lead to 3/);
});

test('the first and the later versions and account reports are read, with or without a prefix', async () => {
  const later = document(
    statement(
      entry('-1.234', nest('Sts/Cd', 'BOOK') + nest('NtryDtls/TxDtls/RltdPties/Cdtr/Pty/Nm', 'A &amp; B')) +
        entry('-5', nest('Sts/Cd', 'PDNG')),
    ),
    '08',
  );
  const first = document(statement(entry('-1.234', nest('TxDtls/RltdPties/Cdtr/Nm', 'A &amp; B'))), '01');
  for (const text of [
    later,
    later.replace(/<(\/?)(?=\w)/g, '<$1c:').replace('xmlns', 'xmlns:c'),
    first.replaceAll('CstmrStmt', 'CstmrStmtV01'),
    later.replaceAll('CstmrStmt', 'CstmrAcctRpt').replaceAll('Stmt>', 'Rpt>'),
  ]) {
    const { recognised, rows } = await readFile(pipe, text);
    assert.deepEqual(
      [recognised, rows.map(({ amount, payee }) => [amount, payee])],
      ['yes', [['-1.234', 'A & B']]],
    );
  }
  assert.equal(
    pipe.recognises({
      name: 'a.xml',
      head: Buffer.from(later.replaceAll('BkToCstmrStmt', 'BkToCstmrDbtCdtNtfctn')),
    }),
    'no',
  );
});

test('a reversal keeps its sign and its party, and the booking day stays as written', async () => {
  const {
    rows: [row],
  } = await read(
    entry('9', nest('RvslInd', 'true') + paidTo('Shop'), nest('DtTm', '2025-04-14T00:00:00+02:00')),
  );
  assert.deepEqual([row.date, row.amount, row.payee], ['2025-04-14', '9', 'Shop']);
});

test('pending entries are counted', async () => {
  const { rows, skipped } = await read(entry('-1') + entry('-5', nest('Sts', 'PDNG')));
  assert.deepEqual([rows.length, skipped], [1, [{ reason: 'still pending at the bank', rows: 1 }]]);
});

test('twins on two pages both stay, and a repeated statement adds none', async () => {
  const page = (id, ...balances) => statement(nest('Id', id) + balances.join('') + entry('-2'));
  const first = page('1', balance('OPBD', '10'), balance('ITBD', '8'));
  const second = page('2', balance('ITBD', '8'), balance('CLBD', '6'));
  const { rows, said } = await readFile(pipe, document(first + second));
  assert.equal(rows.length, 2);
  assert.doesNotMatch(said, /balance/);
  assert.equal((await readFile(pipe, document(first + first))).rows.length, 1);
});

test('slips with one meaning are read, and those with two are refused', async () => {
  const { rows } = await read(entry('--12,50', '', nest('Dt', '20250414')));
  assert.deepEqual([rows[0].amount, rows[0].date], ['-12.5', '2025-04-14']);
  await assert.rejects(read(entry('1,234')), /"1,234" is not a CAMT amount/);
  await assert.rejects(read(entry('--5').replace('DBIT', 'CRDT')), /"-5" is not a CAMT amount/);
});

test('a cut file and an amount with no direction are refused', async () => {
  const text = document(statement(entry('1') + entry('2')));
  await assert.rejects(readFile(pipe, text.slice(0, text.lastIndexOf('<Ntry>'))), /cut off/);
  await assert.rejects(readFile(pipe, text.replace('CRDT', '')), /Line 2.*neither CRDT nor DBIT/);
});

test('twins, other references and equal rows of two accounts stay, and an overlap adds none', async () => {
  const [fare, referenced] = [entry('-2.90'), (id) => entry('-2.90', nest('AcctSvcrRef', id))];
  const texts = [
    statement(fare + fare + referenced('a')) + statement(fare, 'DE02'),
    statement(fare + fare + referenced('b')),
  ];
  const { query } = await importInMemory(
    new URL('../../plugins/pipe/camt/', import.meta.url),
    texts.map((text) => ({ name: 'file', bytes: document(text) })),
  );
  assert.deepEqual(
    await query(
      'SELECT account, count(DISTINCT id)::INT AS n FROM metrics.transactions GROUP BY 1 ORDER BY 1',
    ),
    [
      { account: 'DE01', n: 4 },
      { account: 'DE02', n: 1 },
    ],
  );
});
