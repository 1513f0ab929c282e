import assert from 'node:assert/strict';
import { test } from 'node:test';
import pipe from '../../plugins/pipe/bank-csv/index.ts';
import { readTransactions } from '../../plugins/pipe/bank-csv/transactions.ts';
import { importInMemory } from '../support/pipe.ts';

const recognises = (text) => pipe.recognises({ name: 'file', head: Buffer.from(text) });
function read(text, options = {}) {
  const notes = [];
  const context = { options: { timezone: 'UTC', ...options }, note: (note) => notes.push(note), skip() {} };
  return { rows: readTransactions(Buffer.from(text), context), notes: notes.join('\n') };
}

// Each holds 3.10 spent at Shop on 14 April and 1,200 received on the 15th.
const layouts = {
  'upper case, balance first':
    'DATE,BALANCE AMOUNT,DESCRIPTION,AMOUNT\n2025-04-14,6.90,Shop,-3.10\n2025-04-15,1206.90,Pay,1200',
  'two dates':
    'Post Date,Transaction Date,Description,Type,Amount\n04/16/2025,04/14/2025,Shop,Sale,-3.10\n04/16/2025,04/15/2025,Pay,Payment,1200.00',
  'negative credits':
    'Status,Date,Description,Debit,Credit\nCleared,04/14/2025,Shop,3.10,\nCleared,04/15/2025,Pay,,-1200.00',
  'dashes and zeros':
    'Date,Narration,Withdrawal Amt.,Deposit Amt.,Closing Balance\n14/04/25,Shop,3.10,-,1\n15/04/25,Pay,0.00,"1,200.00",2',
  'money in and out':
    'Date,Details,Money In (£),Money Out (£)\n14 Apr 2025,Shop,,3.10\n15 Apr 2025,Pay,1200.00,',
  'title, balance and total':
    'Description,,Summary Amt.\nTotal credits,,"1,200.00"\n\nDate,Description,Amount,Running Bal.\n04/01/2025,Beginning balance as of 04/01/2025,,10.00\n04/14/2025,Shop,-3.10,6.90\n04/15/2025,Pay,"1,200.00","1,206.90"\nTotal,,"1,196.90",',
  'charges positive':
    'Trans. Date,Description,Amount\n04/14/2025,Shop,3.10\n04/15/2025,INTERNET PAYMENT - THANK YOU,-1200.00',
  'only credits marked': 'Date,Description,Amount\n2025-04-14,Shop,3.10\n2025-04-15,Pay,1200.00 CR',
  'reverted row':
    'Type,Started Date,Description,Amount,Fee,Currency,State\nCARD,2025-04-14 10:00:00,Shop,-3.10,0,EUR,COMPLETED\nCARD,2025-04-14 11:00:00,Inn,-9.00,0,EUR,REVERTED\nTOPUP,2025-04-15 10:00:00,Pay,1200.00,0,EUR,COMPLETED',
  German:
    'Buchung;Valuta;Auftraggeber/Empfänger;Saldo;Währung;Betrag;Währung\n14.04.2025;16.04.2025;Shop;6,90;EUR;-3,10;EUR\n15.04.2025;16.04.2025;Pay;1.206,90;EUR;1.200;EUR',
  'Soll and Haben':
    'Buchungstag;Empfänger;Währung;Umsatz; \n14.04.2025;Shop;EUR;3,10;S\n15.04.2025;Pay;EUR;1.200,00;H\n15.04.2025;Endsaldo;EUR;1.206,90;H',
  Dutch:
    '"Datum","Naam / Omschrijving","Rekening","Af Bij","Bedrag (EUR)"\n"20250414","Shop","NL01","Af","3,10"\n"20250415","Pay","NL01","Bij","1200,00"',
  French:
    'Date opération;Libellé;Débit euros;Crédit euros\n14/04/2025;Shop;-3,10;\n15/04/2025;Pay;;+1 200,00',
  Spanish:
    'Fecha valor;Fecha;Concepto;Importe;Saldo\n16/04/2025;14/04/2025;Shop;-3,10;6,90\n16/04/2025;15/04/2025;Pay;1.200,00;1.206,90',
  Italian:
    'Data contabile;Valuta;Descrizione;Uscite;Entrate\n14/04/2025;16/04/2025;Shop;3,10;\n15/04/2025;16/04/2025;Pay;;1.200,00',
  Portuguese: 'Data,Valor,Identificador,Descrição\n14/04/2025,-3.10,a1,Shop\n15/04/2025,1200.00,a2,Pay',
  Swedish:
    'Bokföringsdag\tText\tBelopp\tSaldo\n2025-04-14\tShop\t-3,10\t6,90\n2025-04-15\tPay\t1 200,00\t1 206,90',
  'no header': '"04/14/2025","-3.10","*","","Shop"\n"04/15/2025","1200.00","*","104","Pay"',
  'no header, balance first': '14/04/2025,Shop,6.90,-3.10\n15/04/2025,Pay,1206.90,1200',
  'no header, two money columns': '04/14/2025,Shop,3.10,,6.90\n04/15/2025,Pay,,1200.00,1206.90',
  'unknown name for the text': 'Date,What for,Amount\n2025-04-14,Shop,-3.10\n2025-04-15,Pay,1200.00',
  'unknown language':
    'Tarih;Açıklama;Tutar;Bakiye\n14.04.2025;Shop;-3,10;6,90\n15.04.2025;Pay;1.200,00;1.206,90',
};
for (const [name, text] of Object.entries(layouts)) {
  test(`layout: ${name}`, () => {
    assert.equal(recognises(text), 'yes');
    const { rows } = read(`${text}\n`);
    assert.deepEqual(
      rows.map(({ date, amount }) => `${date} ${amount}`),
      ['2025-04-14 -3.1', '2025-04-15 1200'],
    );
    assert.equal(rows[0].payee, 'Shop');
  });
}

test('other tables are not claimed', () => {
  for (const text of [
    '',
    'Date,Weight,BMI,Fat\n2025-04-14,70.20,22.10,18.00\n',
    'Day,Date,Food Name,Amount,Energy (kcal)\nMon,2025-04-14,Oats,50.00,190\n',
    'date,name,value\n2025-04-14,hrv,41.50\n',
    'Date,Description,Amount (ml)\n2025-04-14,Water,250\n',
    '2025-04-14,Morning run,5.20\n2025-04-15,Evening run,6.10\n',
    'Date,Description,Balance\n2025-04-14,Shop,6.90\n',
    '[{"date":1},\n2025-04-14,Shop,-3.10\n',
  ]) {
    assert.equal(recognises(text), 'no', text);
  }
});

test('damage stops the import and names the line', () => {
  const start = 'Date,Description,Amount\n2025-04-14,Shop,-3.10\n';
  for (const [end, message] of [
    ['2025-0', /cut off: line 3/],
    ['2025-04-15,Boo', /cut off: line 3/],
    ['2025-04-15,Books,', /Line 3 has a date but no amount/],
    ['2025-04-15,Books,-1', /cut off.*line 3/],
    ['2025-04-15,"Boo', /never closed/],
    ['2025-04-15,Books,n/a\n', /Line 3: "n\/a" is not a number/],
    ['2025-04-15,Books,-1,200.00\n', /Line 3 has 4 cells/],
    ['2025-04-31,Books,-1.00\n', /Line 3: "2025-04-31" is not a date/],
    ['########,Books,-1.00\n', /Line 3: "########" is not a date/],
    ['2025-04-15,"Books,-1.00\n2025-04-16,5 nails",-2.00\n', /takes in other rows/],
    ['Date,Amount,Description\n2025-04-15,-1.00,5\n', /Line 3 does not follow/],
  ]) {
    assert.throws(() => read(start + end), { name: 'InputError', message }, end);
  }
});

test('a file whose amounts cannot be told is refused', () => {
  assert.throws(() => read('Date,Description,Balance\n2025-04-14,Shop,6.90\n'), /no column of amounts/);
  assert.throws(() => read('2025-04-14,Shop,6.90,-3.10\n'), { option: 'amountColumn' });
  assert.throws(
    () => read('Date,Text,Amount,Balance\n2025-04-14,A,1,9\n2025-04-15,B,2,7\n2025-04-16,C,3,10\n'),
    /no amount has a sign/,
  );
  assert.throws(
    () => read('Date,Text,Type,Amount\n2025-04-14,A,Debit,1\n2025-04-15,B,Transfer,2\n'),
    /Line 3: "Transfer"/,
  );
});

test('pending rows and defaults are noted, and a shop called Total stays', () => {
  const text = 'Date,Description,Amount\nPending,Inn,-9.00\n2025-04-14,TOTAL,-3.10\n';
  const { rows, notes } = read(text, { timezone: 'Europe/Paris' });
  assert.deepEqual(
    rows.map((row) => [row.payee, row.account, row.currency]),
    [['TOTAL', 'bank', 'EUR']],
  );
  assert.match(notes, /pending.*line 2[^]*Account: bank[^]*EUR was taken/);
  const [named] = read(text, { account: 'Joint', currency: 'chf' }).rows;
  assert.deepEqual([named.account, named.currency], ['Joint', 'CHF']);
});

test("the other party's account is not taken for one's own", () => {
  const { rows } = read('Konto:;DE01\nBuchungstag;Empfänger;IBAN;Betrag\n14.04.2025;Shop;DE99;-3,10\n');
  assert.equal(rows[0].account, 'DE01');
});

test('a currency is found under an unknown heading', () => {
  const { rows } = read('Dátum;Közlemény;Összeg;Pénznem\n2025.04.14.;Shop;-3 100;HUF\n');
  assert.partialDeepStrictEqual(rows, [{ amount: '-3100', currency: 'HUF' }]);
});

test("signs that may be a card's are noted, and asked about where a repayment stands among them", () => {
  const card =
    'Date,Text,Amount,Balance\n2025-04-14,Shop,3.10,103.10\n2025-04-15,Inn,9.00,112.10\n2025-04-16,';
  assert.match(read(`${card}Transfer,-100.00,12.10\n`).notes, /--spending positive/);
  const repaid = `${card}PAYMENT - THANK YOU,-100.00,12.10\n`;
  assert.throws(() => read(repaid), { option: 'spending' });
  assert.equal(read(repaid, { spending: 'positive' }).rows[0].amount, '-3.1');
});

test('where two columns could be the amount, the question shows both', () => {
  const text = 'Date,Payee,Amount (USD),Amount (EUR)\n2025-04-14,Shop,-3.50,-3.10\n';
  assert.throws(
    () => read(text),
    ({ option, question }) =>
      option === 'amountColumn' && /-3\.50.*-3\.10/.test(JSON.stringify(question.choices)),
  );
  assert.partialDeepStrictEqual(read(text, { amountColumn: '4' }).rows, [
    { amount: '-3.1', currency: 'EUR' },
  ]);
});

test('pitfall 20: equal payments with different ids never merge', async () => {
  const files = ['a1', 'a2', 'a1'].map((id) => ({
    name: 'file',
    bytes: `Date,Transaction ID,Payee,Amount\n2025-04-14,${id},Bus,-2.90\n`,
  }));
  const { query } = await importInMemory(new URL('../../plugins/pipe/bank-csv/', import.meta.url), files);
  assert.deepEqual(
    await query('SELECT count(DISTINCT id)::INT AS n, sum(amount)::DOUBLE AS sum FROM metrics.transactions'),
    [{ n: 2, sum: -5.8 }],
  );
});

test('pitfall 21: twin fares both stay, and an overlapping statement adds only what is new', async () => {
  const twins = 'Date,Description,Amount\n2025-04-14,Bus,-2.90\n2025-04-14,Bus,-2.9\n';
  const { query } = await importInMemory(new URL('../../plugins/pipe/bank-csv/', import.meta.url), [
    { name: 'a.csv', bytes: Buffer.from(twins) },
    { name: 'b.csv', bytes: Buffer.from(`${twins}2025-04-15,=1+1 <b>,-1.00\n`) },
  ]);
  assert.deepEqual(
    await query('SELECT payee, count(DISTINCT id)::INT AS n FROM metrics.transactions GROUP BY 1 ORDER BY 1'),
    [
      { payee: '=1+1 <b>', n: 1 },
      { payee: 'Bus', n: 2 },
    ],
  );
});

test('a note of the person is kept, and does not make a new transaction', () => {
  const [plain] = read('Date,Payee,Amount\n2025-04-14,Shop,-3.10\n').rows;
  const [noted] = read('Date,Payee,Amount,Notes\n2025-04-14,Shop,-3.10,gift\n').rows;
  assert.deepEqual(noted, { ...plain, notes: 'gift' });
});

test('a row with no amount passes only if the balance stays', () => {
  const start = 'Date,Details,Debit,Credit,Balance\n2025-04-14,Shop,3.10,,6.90\n2025-04-15,New rate,,,';
  assert.equal(read(`${start}6.90\n`).rows.length, 1);
  assert.throws(() => read(`${start}5.00\n`), /Line 3 has a date but no amount/);
});
