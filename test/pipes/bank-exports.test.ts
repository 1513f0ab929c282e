// Layouts modelled on banks' exports; the rows are invented.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import bankCsv from '../../plugins/pipe/bank-csv/index.ts';
import { importInMemory, transformInMemory } from '../support/pipe.ts';
import released from './released-statements.json' with { type: 'json' };

async function load(pipe, texts) {
  const { query, notes } = await importInMemory(
    new URL(`../../plugins/pipe/${pipe}/`, import.meta.url),
    texts.map((text) => ({ name: 'file', bytes: Buffer.from(`${text}\n`) })),
  );
  const rows = await query('SELECT payee, amount::DOUBLE AS amount FROM metrics.transactions ORDER BY 2, 1');
  return { found: rows.map(({ payee, amount }) => `${payee} ${amount}`).join(', '), notes: notes.join('\n') };
}

const exports = {
  'Revolut fees': [
    'Started Date,Description,Amount,Fee,State\n2025-04-14,Cash,-100.00,2.00,COMPLETED\n2025-04-15,Plan,0.00,7.99,COMPLETED',
    'Cash -102, Plan -7.99',
  ],
  'a fee that the balance shows on top': [
    'Date,Text,Amount,Fee,Balance\n2025-04-15,Cash,-10.00,-1.00,86.00\n2025-04-14,Shop,-3.00,,97.00',
    'Cash -11, Shop -3',
  ],
  'a fee that the balance shows included': [
    'Date,Text,Amount,Fee,Balance\n2025-04-14,Shop,-3.00,,97.00\n2025-04-15,Cash,-10.00,1.00,87.00',
    'Cash -10, Shop -3',
  ],
  'Cash App': [
    'Date,Amount,Fee,Net Amount,Status,Notes\n2025-04-14,-$9.10,$0,-$9.10,PAYMENT DECLINED,Inn\n2025-04-15,-$100,-$1.75,-$101.75,SENT,Out',
    'Out -101.75',
  ],
  'Monzo declines': [
    'created,amount,description,decline_reason\n2025-04-14,-3.10,Shop,\n2025-04-14,-9.10,Inn,INSUFFICIENT_FUNDS',
    'Shop -3.1',
  ],
  'German statuses': [
    'Datum,Name,Status,Brutto,Netto\n14.04.2025,Shop,Abgeschlossen,-3.10,-3.10\n14.04.2025,Inn,Storniert,-9.00,-9.00',
    'Shop -3.1',
  ],
  PayPal: [
    'Date,Name,Status,Net,Balance Impact\n14/04/2025,Shop,Completed,-3.10,Memo\n14/04/2025,Shop,Completed,-3.10,Debit\n14/04/2025,Card,Pending,3.10,Credit',
    'Shop -3.1, Card 3.1',
  ],
  Amex: [
    'Date,Description,Amount\n04/14/2025,Shop,3.10\n04/15/2025,PAYMENT RECEIVED,-50.00',
    'Shop -3.1, PAYMENT RECEIVED 50',
  ],
  Chase: [
    'Trans Date,Post Date,Description,Category,Type,Amount\n04/14/2025,04/14/2025,Shop,,Sale,-3.10\n04/15/2025,04/15/2025,Pay,,Payment,9.00',
    'Shop -3.1, Pay 9',
  ],
  Discover: [
    'Trans. Date,Post Date,Description,Amount,Category\n04/14/2025,04/14/2025,Shop,3.10,Merchandise',
    'Shop -3.1',
  ],
  'only spending, unsigned': [
    'Date,Text,Amount,Balance\n2025-04-14,Shop,3.10,96.90\n2025-04-15,Inn,9.00,87.90',
    'Inn -9, Shop -3.1',
  ],
  'a reversal among unsigned debits': [
    'Date,Text,Amount,Type\n2025-04-14,A,3,Debit\n2025-04-14,B,2,Debit\n2025-04-15,B,-2,Debit\n2025-04-16,C,9,Credit',
    'A -3, B -2, B 2, C 9',
  ],
  'one debit and its reversal': [
    'Date,Text,Debit,Credit,Balance\n2025-04-14,Shop,-3.10,,6.90\n2025-04-15,Back,3.10,,10.00\n2025-04-16,Pay,,5.00,15.00',
    'Shop -3.1, Back 3.1, Pay 5',
  ],
  'DKB names both parties': [
    'Buchungsdatum;Zahlungspflichtige*r;Zahlungsempfänger*in;Betrag (€)\n14.04.25;Me;Shop;-3,1\n15.04.25;Firm;Me;1.200',
    'Shop -3.1, Firm 1200',
  ],
  'BNP has the balance in its title': [
    'Compte;Compte;****1234;16/04/2025;;1 206,90\n14/04/2025;Shop;;;-3,10\n15/04/2025;Firm;;;1 200,00',
    'Shop -3.1, Firm 1200',
  ],
  'RBC has a column for each currency': [
    'Transaction Date,Description 1,CAD$,USD$\n4/14/2025,Shop,-3.10,,\n4/15/2025,Fee,,-2.00,',
    'Shop -3.1, Fee -2',
  ],
  'Monzo checks a card': [
    'Date,Name,Amount,Money Out,Money In\n14/04/2025,Shop,-3.10,-3.10,\n14/04/2025,Taxi,0.00,,',
    'Shop -3.1, Taxi 0',
  ],
  'bunq puts an IBAN first': [
    'Date,Amount,Counterparty,Name\n2025-04-14,"-3,10",NL99ABNA0123456789,Shop',
    'Shop -3.1',
  ],
  'KBC names the owner': [
    'Naam;Datum;Omschrijving;Bedrag;Naam tegenpartij\nME;14/04/2025;Shop;-3,10;\nME;15/04/2025;Loon;9,00;Firm',
    'Shop -3.1, Firm 9',
  ],
  'LCL ends with a bare balance': [
    '14/04/2025;-3,1;Shop;;\n15/04/2025;12,5;Firm;;\n20/04/2025;109,4;;012A',
    'Shop -3.1, Firm 12.5',
  ],
  'a total with a date, and a shop called Total': [
    'Date,Text,Amount\n2025-04-14,Shop,-3.10\n2025-04-15,Inn,-9.00\n2025-04-30,Total,-12.10\n2025-05-01,Total,-40.00',
    'Total -40, Inn -9, Shop -3.1',
  ],
  'a date written once a day': [
    'Date,Text,Paid out,Paid in,Balance\n,Held,7.00,,\n14/04/2025,Shop,3.10,,\n,Inn,2.00,,4.90',
    'Shop -3.1, Inn -2',
  ],
  "a household's costs": [
    'Date,Item,Cost\n2025-04-14,Tea,$3.10\n2025-04-15,Rent,$900.00',
    'Rent -900, Tea -3.1',
  ],
};
for (const [name, [text, expected]] of Object.entries(exports)) {
  test(`export: ${name}`, async () => assert.equal((await load('bank-csv', [text])).found, expected));
}

test('equal rows of two accounts, cards or currencies both stay', async () => {
  for (const [heading, ...values] of [
    ['Account Name,Account Number', 'SMITH,11', 'SMITH,22'],
    ['Bank Account', '11', '22'],
    ['Card No.', '1111', '2222'],
    ['Currency', 'EUR', 'USD'],
  ]) {
    const files = values.map((value) => `Date,Description,Amount,${heading}\n2025-04-14,Fee,-5.00,${value}`);
    assert.equal((await load('bank-csv', [...files, ...files])).found, 'Fee -5, Fee -5', heading);
  }
});

/** The transactions of a home in which the first release stored these statements, once `texts` are imported. */
async function afterUpgrade(statements, texts) {
  const columns = Object.keys(released.shape.columns);
  const transactions = statements
    .flatMap(({ rows }) => rows)
    .map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]])));
  let home = { tables: { transactions }, shapes: { transactions: released.shape } };
  for (const bytes of texts) home = await runFilePipe(bankCsv, { name: 'file', bytes }, { after: home });
  const query = await transformInMemory(new URL('../../plugins/pipe/bank-csv/', import.meta.url), home);
  return query('FROM metrics.transactions ORDER BY date, id');
}

test('statements that the first release read otherwise stay whole, and are replaced when imported again', async () => {
  const statements = Object.values(released.statements);
  const texts = statements.map(({ text }) => text);
  assert.equal((await afterUpgrade(statements, [])).length, statements.flatMap(({ rows }) => rows).length);
  assert.deepEqual(await afterUpgrade(statements, texts), await afterUpgrade([], texts));
});

test('a row of the first release stays beside another payment of the same day and size', async () => {
  const statement = released.statements['Selitys, with twin fares'];
  const heading = 'Kirjauspäivä;Määrä;Saaja/Maksaja;Selitys;Viesti\n';
  for (const [text, count] of [
    [`${heading}14.05.2025;-2,90;HSL Kioski;KORTTIOSTO;lippu\n`, 4],
    [`${heading}14.05.2025;-2,90;HSL;KORTTIOSTO;lippu\n`, 3],
    ['Account,Date,Amount,Payee,Selitys\nSavings,2025-05-14,-2.90,HSL,lippu\n', 4],
  ]) {
    assert.equal((await afterUpgrade([statement], [text])).length, count, text);
  }
});

const entry = (id, amount, rest = '') =>
  `<STMTTRN>${rest}<DTPOSTED>20250414<TRNAMT>${amount}<FITID>${id}<NAME>${id}</STMTTRN>\n`;
const ofx = (entries, type = 'CHECKING') =>
  `<OFX><STMTRS><CURDEF>USD<BANKACCTFROM><ACCTID>1<ACCTTYPE>${type}</BANKACCTFROM>${entries.join('')}</STMTRS></OFX>`;

test('OFX corrections replace and delete, and holds are left out', async () => {
  const first = ofx([entry('a', '-1.00'), entry('b', '-2.00'), entry('h', '-9.00', '<TRNTYPE>HOLD')]);
  const second = ofx([
    entry('c', '-1.50', '<CORRECTFITID>a<CORRECTACTION>REPLACE'),
    entry('d', '-2.00', '<CORRECTFITID>b<CORRECTACTION>DELETE'),
  ]);
  assert.equal((await load('ofx', [first, second])).found, 'c -1.5');
});

test('OFX accounts that share a number stay apart', async () => {
  const files = ['CHECKING', 'SAVINGS'].map((type) => ofx([entry('a', '-5.00')], type));
  assert.equal((await load('ofx', files)).found, 'a -5, a -5');
});

test('OFX thousands marks are seen, and positive debits are noted', async () => {
  const { found, notes } = await load('ofx', [
    ofx([entry('a', '3.10', '<TRNTYPE>DEBIT'), entry('b', '1,200')]),
  ]);
  assert.equal(found, 'a 3.1, b 1200');
  assert.match(notes, /DEBIT have positive amounts/);
});
