import { InputError } from '@shenas/sdk';
import { cellAt, findTable, isCurrencyMark, looksLikeDate, type TableRow } from '@shenas/sdk/tables';
import { isRecord, layoutFromValues, looksLikeStatement, textColumns } from './headerless.ts';
import { isBankLayout, layoutFromHeader, moneyColumns, type Layout } from './layout.ts';
import { balanceWord, notBankWord } from './vocabulary.ts';

export interface Statement {
  layout: Layout;
  titles: TableRow[];
  rows: TableRow[];
  /** The number of cells that a row should have. */
  width: number;
}

export function isStatement(rows: TableRow[]): boolean {
  const headed = findHeaded(rows);
  if (headed && isBankLayout(headed.layout)) return true;
  if (headed)
    return (
      !headed.layout.headings.some((heading) => notBankWord.test(heading) || heading === 'value') &&
      looksLikeStatement(headed.rows)
    );
  const above = rows.slice(0, Math.max(0, rows.findIndex(isRecord)));
  return (
    !notBankWord.test(
      above
        .flatMap(({ cells }) => cells)
        .join(' ')
        .toLowerCase(),
    ) && looksLikeStatement(rows)
  );
}

export function findStatement(rows: TableRow[], note: (message: string) => void): Statement {
  const headed = findHeaded(rows);
  if (headed?.layout.texts.length === 0) {
    const texts = textColumns(headed.rows).filter(
      (column) => column !== headed.layout.category && column !== headed.layout.account,
    );
    return { ...headed, layout: { ...headed.layout, texts } };
  }
  if (headed) return headed;
  const start = firstTransaction(rows);
  const records = rows.slice(start).filter(isRecord);
  const layout = layoutFromValues(records);
  const titles = rows.slice(0, start);
  const datedTitle = titles.find(isRecord);
  if (datedTitle) note(`Line ${datedTitle.line} was left out as a title: its date is in another column.`);
  const above = titles.at(-1);
  if (
    above &&
    moneyColumns(layout).some((column) => balanceWord.test(cellAt(above, column).text.toLowerCase()))
  ) {
    throw new InputError(
      'The file has a balance but no column of amounts',
      'Export the transactions with their amounts',
    );
  }
  const [first, second] = moneyColumns(layout).map((column) => column + 1);
  const money = second
    ? `column ${first} as money out, column ${second} as money in`
    : `column ${first} as the amount`;
  note(`With no known header, ${money} and column ${(layout.dates[0] ?? 0) + 1} as the date were taken.`);
  const byWidth = [...Map.groupBy(records, ({ cells }) => cells.length)];
  const [width = 0] = byWidth.sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  return { layout, titles, rows: rows.slice(start), width };
}

/** A title may hold a date and the balance, but it has the date in another column than the rows below. */
function firstTransaction(rows: TableRow[]): number {
  const dateColumn = ({ cells }: TableRow): number => cells.findIndex(looksLikeDate);
  const [first, ...rest] = rows.filter(isRecord);
  if (!first) return 0;
  const isTitle = rest.every((row) => !looksLikeDate(cellAt(row, dateColumn(first)).text));
  return rows.indexOf(isTitle ? (rest[0] ?? first) : first);
}

function findHeaded(rows: TableRow[]): Statement | undefined {
  const table = findTable(rows, (cells) => layoutFromHeader(cells) !== undefined);
  const layout = table && layoutFromHeader(table.header.cells);
  if (!table || !layout) return undefined;
  // "Valuta" is a currency in Italian and a date in German; some banks leave the currency's heading empty.
  const holdsCurrency = (column: number | undefined): boolean =>
    table.rows.some((row) => isCurrencyMark(cellAt(row, column).text));
  const unnamed = moneyColumns(layout)
    .map((column) => column + 1)
    .filter((column) => !layout.headings[column]);
  const named = layout.headings.flatMap((heading, column) =>
    /^(wahrung|waehrung|divisa)$/.test(heading) ? [column] : [],
  );
  const currency = [layout.currency, ...named, ...unnamed].find(holdsCurrency);
  return {
    layout: { ...layout, currency },
    titles: table.titles,
    rows: table.rows,
    width: table.header.cells.length,
  };
}
