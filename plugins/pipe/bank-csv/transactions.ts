import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  createOccurrenceCounter,
  currencyCode,
  dateReader,
  inSheet,
  looksLikeDate,
  quoteCell,
  readSheets,
  withPreview,
  type Sheet,
} from '@shenas/sdk/tables';
import { readAmounts } from './amounts.ts';
import { findEntries, type Entry } from './entries.ts';
import { readBankIds } from './ids.ts';
import { readAccounts, readCurrencies } from './labels.ts';
import type { Layout } from './layout.ts';
import { cellsToKeep, longestFirst } from './rereading.ts';
import { assertLastRowWhole } from './row-shapes.ts';
import { findStatement, isStatement, type Statement } from './statement.ts';
import { headings } from './vocabulary.ts';

export function readTransactions(bytes: Uint8Array, context: FileContext): Row[] {
  const sheets = readSheets(bytes, { note: context.note }).filter(({ rows }) => rows.length > 0);
  if (sheets.length === 0) throw new InputError('The file is empty', 'Export the statement again');
  const known = sheets.length === 1 ? sheets : sheets.filter(({ rows }) => isStatement(rows.slice(0, 200)));
  const wanted = known.length > 0 ? known : sheets;
  for (const { name, rows } of sheets.filter((sheet) => !wanted.includes(sheet))) {
    context.skip('on a sheet that is no statement', rows.length);
    context.note(`The sheet ${quoteCell(name)} was left out; --pipe table reads sheets of daily numbers.`);
  }
  const occurrenceOf = createOccurrenceCounter();
  return wanted
    .flatMap((sheet) => inSheet(sheet, context.note, (note) => readSheet(sheet, { ...context, note })))
    .map((row) => ({
      ...row,
      occurrence: occurrenceOf([row.account, row.date, row.amount, row.text, row.row_currency]),
    }));
}

function readSheet(sheet: Sheet, context: FileContext): Row[] {
  const found = findStatement(sheet.rows, context);
  // In a workbook no separator can move a value into the next column.
  const statement = sheet.name ? { ...found, width: Infinity } : found;
  const { header, rows } = statement;
  if (rows.length === 0 && sheet.name) return [];
  if (rows.length === 0)
    throw new InputError('The file has a header but no transactions', 'Export a period that has some');
  if (!sheet.isEnded) assertLastRowWhole(statement);
  const entries = findEntries(statement, context);
  if (entries.length === 0) return [];
  return withPreview(header ? [header, ...rows] : rows, () => entriesToRows(entries, statement, context));
}

function entriesToRows(entries: Entry[], statement: Statement, context: FileContext): Row[] {
  const { options, note } = context;
  const { layout } = statement;
  // Value dates and posting dates also show whether the day or the month comes first.
  const dateColumns = layout.headings.flatMap((heading, column) =>
    headings.valueDate.includes(heading) ? [column] : [],
  );
  const dateCells = entries.flatMap(({ row }) =>
    [...layout.dates, ...dateColumns].map((column) => cellAt(row, column)),
  );
  const readDate = dateReader(
    dateCells.filter(({ text }) => looksLikeDate(text)),
    { dateOrder: options.dateOrder, note },
  );
  const dates = entries.map(({ date }) => readDate(date));
  const accounts = readAccounts(entries, statement, context);
  const currencies = readCurrencies(entries, statement, context);
  const amounts = readAmounts({ entries, layout, currency: currencies[0] ?? 'USD', options, note });
  const bankIds = readBankIds(entries, layout);
  const kept = cellsToKeep(statement, entries, options);
  return entries.map((entry, index) => {
    const { row, texts } = entry;
    const parts = [...new Set(texts.map(tidy))];
    const [payee = null, ...details] = namesFirst(
      describe(entry, parts, Number(amounts[index]) > 0, layout),
      entry,
      layout,
    );
    return {
      account: accounts[index],
      date: dates[index],
      amount: amounts[index],
      text: bankIds[index] ? `${parts.join(' ')}\n${tidy(bankIds[index])}` : parts.join(' '),
      // One wallet may hold several currencies. A guessed one stays out, so that --currency can correct it.
      row_currency: currencyCode(cellAt(row, layout.currency).text) ?? '',
      currency: currencies[index],
      payee,
      notes:
        [...details, ...layout.annotations.map((column) => cellAt(row, column).text)]
          .filter(Boolean)
          .join(' ') || null,
      category: cellAt(row, layout.category).text || null,
      ...(kept[index] && { cells: longestFirst(kept[index].map(tidy)) }),
    };
  });
}

/** The texts with the other party first. */
function describe({ row }: Entry, parts: string[], isMoneyIn: boolean, layout: Layout): string[] {
  if (!isMoneyIn || layout.payer === undefined) return parts;
  const owner = layout.texts
    .filter((column) => headings.recipient.includes(layout.headings[column] ?? ''))
    .map((column) => tidy(cellAt(row, column).text));
  const others = [
    tidy(cellAt(row, layout.payer).text),
    ...parts.filter((part) => !owner.includes(part)),
  ].filter(Boolean);
  return others.length > 0 ? [...new Set(others)] : parts;
}

/** An IBAN or the owner's own name makes a poor payee. A leading apostrophe is only a guard for spreadsheets. */
function namesFirst(parts: string[], { row }: Entry, { headings: folded }: Layout): string[] {
  const namesOther = folded.some((heading) => headings.otherParty.includes(heading));
  const owner = namesOther
    ? tidy(
        cellAt(
          row,
          folded.findIndex((heading) => /^(naam|name)$/.test(heading)),
        ).text,
      )
    : '';
  const isPoor = (part: string): number =>
    Number(part === owner || /^[A-Z]{2}\d\d[A-Z\d]{10,30}$/.test(part));
  return parts
    .toSorted((a, b) => isPoor(a) - isPoor(b))
    .map((part) => part.replace(/^'(?=[^']{2,}$)(?![ts][ -])/, ''));
}

function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').normalize();
}
