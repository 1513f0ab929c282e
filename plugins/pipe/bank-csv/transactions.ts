import { InputError, type FileContext, type Row } from '@shenas/sdk';
import {
  cellAt,
  currencyCode,
  dateReader,
  decodeText,
  encodingDoubts,
  looksLikeDate,
  readRows,
} from '@shenas/sdk/tables';
import { readAmounts } from './amounts.ts';
import { assertLastRowWhole, findEntries, type Entry } from './entries.ts';
import { readAccounts, readCurrencies } from './labels.ts';
import type { Layout } from './layout.ts';
import { findStatement } from './statement.ts';
import { headings } from './vocabulary.ts';

export function readTransactions(bytes: Uint8Array, context: FileContext): Row[] {
  const { options, note } = context;
  const content = decodeText(bytes);
  if (!content.trim()) throw new InputError('The file is empty', 'Export the statement again');
  const statement = findStatement(readRows(content), note);
  const { layout, rows } = statement;
  if (rows.length === 0)
    throw new InputError('The file has a header but no transactions', 'Export a period that has some');
  if (!content.endsWith('\n')) assertLastRowWhole(statement);
  const entries = findEntries(statement, note);
  if (entries.length === 0) return [];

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
  const amounts = readAmounts({ entries, layout, currency: currencies[0] ?? 'USD', note });
  for (const doubt of encodingDoubts(bytes, content)) note(doubt);

  const occurrences = new Map<string, number>();
  return entries.map((entry, index) => {
    const { row, texts } = entry;
    const parts = [...new Set(texts.map(tidy))];
    const [payee = null, ...details] = describe(entry, parts, Number(amounts[index]) > 0, layout);
    const identity = {
      account: accounts[index],
      date: dates[index],
      amount: amounts[index],
      text: parts.join(' '),
      // One wallet may hold several currencies. A guessed one stays out, so that --currency can correct it.
      row_currency: currencyCode(cellAt(row, layout.currency).text) ?? '',
    };
    const key = JSON.stringify(identity);
    const occurrence = (occurrences.get(key) ?? 0) + 1;
    occurrences.set(key, occurrence);
    return {
      ...identity,
      occurrence,
      currency: currencies[index],
      payee,
      notes:
        [...details, ...layout.annotations.map((column) => cellAt(row, column).text)]
          .filter(Boolean)
          .join(' ') || null,
      category: cellAt(row, layout.category).text || null,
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

function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').normalize();
}
