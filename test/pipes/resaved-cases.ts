/** A statement, a tracker and a diary, saved again in seeded mixtures of the forms in which people save them. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runFilePipe } from '../../lib/sdk/testing/index.ts';
import bank from '../../plugins/pipe/bank-csv/index.ts';
import daylio from '../../plugins/pipe/daylio/index.ts';
import table from '../../plugins/pipe/table/index.ts';
import { formatted, workbook } from './table-fixtures.ts';

const days = [3, 14, 15].map((day) => new Date(Date.UTC(2025, 3, day)));
const payments = [
  ['Café, Süd', -3.1],
  ['Pay', 1200],
  ['Rent; flat', -1050.55],
];
const paymentRows = (toCells) => payments.map(([payee, amount], at) => [days[at], payee, ...toCells(amount)]);
const statement = {
  pipe: bank,
  summary: ({ date, payee, amount }) => `${date} ${payee} ${amount}`,
  expected: ['2025-04-03 Café, Süd -3.1', '2025-04-14 Pay 1200', '2025-04-15 Rent; flat -1050.55'],
  isMoney: true,
};
const sources = {
  'a statement': {
    ...statement,
    headers: [
      'Date,Description,Amount',
      'Datum,Empfänger,Betrag',
      'Date,Libellé,Montant',
      'Fecha,Concepto,Importe',
      '',
    ],
    rows: paymentRows((amount) => [amount]),
  },
  'debits and credits': {
    ...statement,
    headers: [
      'Date,Details,Debit,Credit',
      'Buchungstag,Text,Soll,Haben',
      'Data,Descrizione,Uscite,Entrate',
      '',
    ],
    rows: paymentRows((amount) => (amount < 0 ? [-amount, ''] : ['', amount])),
  },
  'a tracker': {
    pipe: table,
    headers: ['Date,Café,Water', 'Datum,Café,Water', 'Fecha,Café,Water'],
    rows: [
      [days[0], 0.5, 1250],
      [days[1], 2, ''],
      [days[2], 1.25, 12_000.5],
    ],
    summary: ({ date, readings }) => `${date} ${readings}`,
    expected: [
      '2025-04-03 {"cafe":0.5,"water":1250}',
      '2025-04-14 {"cafe":2}',
      '2025-04-15 {"cafe":1.25,"water":12000.5}',
    ],
  },
  'a diary': {
    pipe: daylio,
    headers: ['full_date,time,mood,activities,note'],
    rows: days.map((day) => [day, '20:15', 'good', 'café', 'Süß, so; gut']),
    summary: ({ date, activities }) => `${date} ${activities}`,
    expected: ['2025-04-03 café', '2025-04-14 café', '2025-04-15 café'],
  },
};

const locales = ['en-US', 'en-GB', 'de', 'de-CH', 'fr', 'es', 'it', 'nl', 'sv'];
const encodings = [
  (text) => text,
  (text) => `\uFEFF${text}`,
  (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
  (text) =>
    Buffer.from(
      text.replace(/[€’−\u202F]/g, (sign) => ({ '€': '\x80', '’': '\x92', '−': '-' })[sign] ?? '\xA0'),
      'latin1',
    ),
];

function resave({ headers, rows, isMoney }, pick) {
  const [locale, separator, lineEnd] = [
    pick(locales),
    pick([',', ';', '\t', '|']),
    pick(['\n', '\r\n', '\r', '\n\n']),
  ];
  const dates = new Intl.DateTimeFormat(locale, {
    dateStyle: pick(['short', 'medium', 'long', 'full']),
    timeZone: 'UTC',
  });
  const money = pick([
    { minimumFractionDigits: 2 },
    { style: 'currency', currency: 'EUR', currencySign: 'accounting' },
  ]);
  const numbers = new Intl.NumberFormat(locale, { ...(isMoney && money), useGrouping: pick([true, false]) });
  const spell = (cell) =>
    cell instanceof Date ? dates.format(cell) : typeof cell === 'number' ? numbers.format(cell) : cell;
  const quote = pick([(cell) => `"${cell}"`, (cell) => (cell.includes(separator) ? `"${cell}"` : cell)]);
  const header = pick(headers)[pick(['toString', 'toUpperCase', 'toLowerCase'])]();
  const lines = [
    ...pick([[], [['My export'], []]]),
    ...(header ? [header.split(',')] : []),
    ...rows,
    ...pick([[], [['Total', '', 12.5]]]),
  ].map((cells) => cells.map(spell).map(quote).join(separator) + lineEnd);
  return lines.join('');
}

async function assertReads({ pipe, summary, expected }, bytes, shown) {
  const { recognised, tables } = await runFilePipe(pipe, { name: 'file', bytes }).catch((error) =>
    assert.fail(`${error.message}\n${shown}`),
  );
  assert.deepEqual([recognised, Object.values(tables)[0].map(summary).toSorted()], ['yes', expected], shown);
}

for (const [name, source] of Object.entries(sources)) {
  test(`${name} gives the same rows in any form`, async () => {
    let seed = 6;
    const pick = (choices) => choices[(seed = (seed * 48_271) % 2_147_483_647) % choices.length];
    for (let round = 0; round < Number(process.env.SHENAS_FUZZ_ROUNDS ?? 60); round++) {
      const text = resave(source, pick);
      await assertReads(source, pick(encodings)(text), JSON.stringify(text));
    }
  });

  if (source.pipe === daylio) continue;
  test(`${name} gives the same rows as a workbook`, async () => {
    const toCell = (cell) => (cell instanceof Date ? formatted('date', cell / 86_400_000 + 25_569) : cell);
    const rows = [source.headers[0].split(','), ...source.rows.map((row) => row.map(toCell))];
    await assertReads(source, workbook({ Sheet1: rows }), 'xlsx');
  });
}
