import { InputError, type FileContext } from '@shenas/sdk';
import {
  cellAt,
  currencyCode,
  foldText,
  isCurrencyMark,
  likelyCurrency,
  quoteCell,
  splitNumber,
  type TableRow,
} from '@shenas/sdk/tables';
import type { Entry } from './entries.ts';
import { moneyColumns, type Layout } from './layout.ts';
import type { Statement } from './statement.ts';
import { accountLabel, headings, otherMoneyWord } from './vocabulary.ts';

// The account is part of the key, so it never comes from the file's name: a renamed copy must add nothing.
const defaultAccount = 'bank';

export function readAccounts(
  entries: Entry[],
  { layout, titles }: Statement,
  { options, note }: FileContext,
): string[] {
  const { account } = options;
  if (account) return entries.map(() => account);
  const fallback = titleValue(titles, (label) => accountLabel.test(label)) ?? defaultAccount;
  const accounts = entries.map(({ row }) => cellAt(row, layout.account).text.replace(/^'/, '') || fallback);
  note(`Account: ${[...new Set(accounts)].slice(0, 5).join(', ')}; --account gives it another name.`);
  return accounts;
}

/** What the file says comes first; the option and the default fill in only where it says nothing. */
export function readCurrencies(
  entries: Entry[],
  { layout, titles }: Statement,
  { options, note }: FileContext,
): string[] {
  const fileMark = layout.currencyMark ?? titleValue(titles, (label) => headings.currency.includes(label));
  const unnamed = layout.currency === undefined ? columnOfCodes(entries, layout) : undefined;
  const marks = entries.map(({ row }) => {
    const { line, text } = cellAt(row, layout.currency);
    if (text && !isCurrencyMark(text)) {
      throw new InputError(
        `Line ${line}: ${quoteCell(text)} is not a currency`,
        'Use a three-letter code such as EUR',
      );
    }
    const beside = moneyColumns(layout).map((column) => splitNumber(cellAt(row, column).text)?.currency);
    return [text, ...beside, fileMark, cellAt(row, unnamed).text].filter(
      (mark) => mark !== undefined && mark !== '',
    );
  });
  const stated = marks.map((row) => row.map((mark) => currencyCode(mark ?? '')).find(Boolean));
  const named = new Set(stated.filter(Boolean));
  const asked = options.currency?.toUpperCase();
  const sharedSign = marks.find((row, index) => row.length > 0 && !stated[index])?.[0];
  const onlyNamed = named.size === 1 && !sharedSign ? [...named][0] : undefined;
  const fallback = onlyNamed ?? asked ?? likelyCurrency(options.timezone, sharedSign);
  if (stated.includes(undefined) && !asked && !onlyNamed) {
    note(`The file names no currency, so ${fallback} was taken; --currency changes that.`);
  } else if (asked && named.size > 0 && !named.has(asked)) {
    note(`The file names ${[...named].join(', ')}, which was kept despite --currency.`);
  }
  return stated.map((code) => code ?? fallback);
}

/** Under a heading that is not known: the codes right after the amounts, or else one code all the way down. */
function columnOfCodes(entries: Entry[], layout: Layout): number | undefined {
  const codesIn = (column: number): string[] => entries.map(({ row }) => cellAt(row, column).text);
  const columns = [...(entries[0]?.row.cells.keys() ?? [])].filter(
    (column) =>
      !layout.texts.includes(column) &&
      !otherMoneyWord.test(layout.headings[column] ?? '') &&
      codesIn(column).every((text) => currencyCode(text) === text),
  );
  const next = Math.max(...moneyColumns(layout)) + 1;
  if (columns.includes(next)) return next;
  return new Set(columns.flatMap(codesIn)).size === 1 ? columns[0] : undefined;
}

/** The value in a line above the header such as `IBAN;DE02…` or `Account: 1234`. */
function titleValue(titles: TableRow[], isLabel: (label: string) => boolean): string | undefined {
  for (const { cells } of titles) {
    const filled = cells.filter(Boolean);
    const [label = '', value] = filled.length === 1 ? (filled[0] ?? '').split(/:\s*/) : filled;
    if (value && isLabel(foldText(label))) return value;
  }
  return undefined;
}
