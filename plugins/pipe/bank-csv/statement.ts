import { InputError, type FileContext } from '@shenas/sdk';
import {
  cellAt,
  findTable,
  foldText,
  isCurrencyMark,
  looksLikeDate,
  withSerialDates,
  type TableRow,
} from '@shenas/sdk/tables';
import { amountQuestion, chosenColumns, rivalAmounts } from './choices.ts';
import { withCurrencyColumnsJoined } from './currency-columns.ts';
import {
  amountByBalance,
  isRecord,
  layoutFromValues,
  looksLikeStatement,
  textColumns,
} from './headerless.ts';
import { isBankLayout, layoutFromHeader, mentionsMoney, moneyColumns, type Layout } from './layout.ts';
import { balanceWord, notBankWord, spendingHeading } from './vocabulary.ts';

type Context = Pick<FileContext, 'options' | 'note'>;

export interface Statement {
  layout: Layout;
  titles: TableRow[];
  header: TableRow | undefined;
  rows: TableRow[];
  /** The number of cells that a row should have. */
  width: number;
}

export function isStatement(rows: TableRow[]): boolean {
  const headed = findHeaded(withCurrencyColumnsJoined(rows));
  if (headed && isBankLayout(headed.layout)) return true;
  if (headed)
    return (
      !headed.layout.headings.some((heading) => notBankWord.test(heading) || heading === 'value') &&
      looksLikeStatement(headed.rows)
    );
  const above = rows.slice(0, Math.max(0, rows.findIndex(isRecord)));
  if (above.some(({ cells }) => mentionsMoney(cells))) return true;
  return (
    !notBankWord.test(
      above
        .flatMap(({ cells }) => cells)
        .join(' ')
        .toLowerCase(),
    ) && looksLikeStatement(rows)
  );
}

export function findStatement(rows: TableRow[], context: Context): Statement {
  const { options } = context;
  const headed = findHeaded(
    options.amountColumn ? rows : withCurrencyColumnsJoined(rows),
    options.amountColumn,
  );
  if (!headed?.header) return findHeaderless(rows, context);
  const layout = { ...headed.layout, ...chosenColumns(options, headed.header.cells) };
  const rivals = options.amountColumn ? [] : rivalAmounts(layout, headed.rows);
  if (rivals.length > 0) {
    const columns = [...moneyColumns(layout), ...rivals];
    const amount = amountByBalance(headed.rows.filter(isRecord));
    if (amount === undefined || !columns.includes(amount))
      throw amountQuestion(columns, headed.header, headed.rows);
    return findStatement(rows, { ...context, options: { ...options, amountColumn: String(amount + 1) } });
  }
  if (layout.texts.length > 0) return { ...headed, layout };
  const texts = textColumns(headed.rows).filter(
    (column) => column !== layout.category && column !== layout.account,
  );
  return { ...headed, layout: { ...layout, texts } };
}

function findHeaderless(rows: TableRow[], context: Context): Statement {
  const { options, note } = context;
  const start = firstTransaction(rows);
  const records = rows.slice(start).filter(isRecord);
  const titles = rows.slice(0, start);
  const byWidth = [...Map.groupBy(records, ({ cells }) => cells.length)];
  const [width = 0] = byWidth.sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
  const header = titles
    .slice(-1)
    .find(({ cells }) => cells.filter(Boolean).length >= 3 && cells.length >= width);
  const chosen = chosenColumns(options, header?.cells ?? Array.from({ length: width }, () => ''));
  const layout = layoutFromValues(records, chosen, (columns) => amountQuestion(columns, header, records));
  // Once the amount is known, the other headings may be of use.
  if (header && 'amount' in layout.money && mentionsMoney(header.cells)) {
    const headed = findHeaded(rows, String(layout.money.amount + 1));
    note(`Column ${layout.money.amount + 1} was taken as the amount; --amount-column names another.`);
    if (headed) return { ...headed, layout: { ...headed.layout, ...chosen } };
  }
  const datedTitle = titles.find(isRecord);
  if (datedTitle) note(`Line ${datedTitle.line} was left out as a title: its date is in another column.`);
  const above = titles.at(-1);
  if (
    above &&
    moneyColumns(layout).some((column) => balanceWord.test(foldText(cellAt(above, column).text)))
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
  const heading = header && 'amount' in layout.money ? cellAt(header, layout.money.amount).text : '';
  return {
    layout: { ...layout, isSpending: spendingHeading.test(foldText(heading)) },
    titles,
    header,
    rows: rows.slice(start),
    width: Math.max(width, header?.cells.length ?? 0),
  };
}

/** A title may hold a date and the balance, but it has the date in another column than the rows below. */
function firstTransaction(rows: TableRow[]): number {
  const dateColumn = ({ cells }: TableRow): number => cells.findIndex(looksLikeDate);
  const [first, ...rest] = rows.filter(isRecord);
  if (!first) return 0;
  const isTitle = rest.every((row) => !looksLikeDate(cellAt(row, dateColumn(first)).text));
  return rows.indexOf(isTitle ? (rest[0] ?? first) : first);
}

function findHeaded(rows: TableRow[], amountColumn?: string): Statement | undefined {
  const mayBeHeader = (cells: string[]): boolean =>
    !amountColumn || !cells.some((cell) => /^[-+\d.,]+$/.test(cell));
  const table = findTable(
    rows,
    (cells) => mayBeHeader(cells) && layoutFromHeader(cells, amountColumn) !== undefined,
  );
  const layout = table && layoutFromHeader(table.header.cells, amountColumn);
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
    header: table.header,
    rows: withSerialDates(table.rows, layout.dates),
    width: table.header.cells.length,
  };
}
