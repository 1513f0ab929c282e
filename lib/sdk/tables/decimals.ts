import type { ImportOptions } from '../import-options.ts';
import { InputError, type Question } from '../input-error.ts';
import { isCurrencyMark } from './currencies.ts';
import type { Cell } from './delimited.ts';
import { previewOfCells } from './questions.ts';
import { quoteCell } from './text.ts';

export type DecimalMark = '.' | ',';

export interface WrittenNumber {
  /** Digits with their points and commas; spaces and apostrophes between thousands are gone. */
  digits: string;
  /** Parentheses and a trailing minus count as `-`. */
  sign: '' | '+' | '-' | 'CR' | 'DR';
  /** The code or sign beside the number, as written. */
  currency: string;
}

const scale = 10;
const aroundDigits = /^(\D*?)((?:(?<!\p{L})[.,])?\d(?:[\d.,'’\s]*\d)?)(?:[.,][-–]{1,2}|[.,](?!\S))?(\D*)$/u;
const spacedThousands = /^\d{1,3}(?:['’\s]\d{3})+(?:[.,]\d+)?$/;
const signByWord = new Map<string, WrittenNumber['sign']>([
  ['CR', 'CR'],
  ['C', 'CR'],
  ['H', 'CR'],
  ['DR', 'DR'],
  ['DB', 'DR'],
  ['D', 'DR'],
  ['S', 'DR'],
]);
const shapeByMark = {
  '.': /^(\d*|[1-9]\d{0,2}(?:,\d{2,3})*,\d{3})(?:\.(\d+))?$/,
  ',': /^(\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d+))?$/,
};

/** Takes a number apart, without yet deciding what its points and commas mean. */
export function splitNumber(text: string): WrittenNumber | undefined {
  const match = text.length > 60 ? null : aroundDigits.exec(text.replace(/^'/, ''));
  if (!match) return undefined;
  const [, before = '', written = '', after = ''] = match;
  if (/['’\s]/.test(written) && !spacedThousands.test(written)) return undefined;
  const number: WrittenNumber = { digits: written.replace(/['’\s]/g, ''), sign: '', currency: '' };
  if (!fitsMark(number.digits, '.') && !fitsMark(number.digits, ',')) return undefined;
  const bracketed = before.includes('(') && after.includes(')');
  const affixes = bracketed ? `${before.replace('(', ' ')} ${after.replace(')', ' ')}` : `${before} ${after}`;
  const signs = new Set<WrittenNumber['sign']>(bracketed ? ['-'] : []);
  for (const token of affixes.replace(/[−–—‐‑]/g, '-').match(/[+-]|[^\s+-]+/g) ?? []) {
    const sign =
      token === '+' || token === '-' ? token : signByWord.get(token.toUpperCase().replace(/\.$/, ''));
    if (sign && !signs.has(sign)) signs.add(sign);
    else if (isCurrencyMark(token))
      number.currency = token.length > number.currency.length ? token : number.currency;
    else return undefined;
  }
  const negative = signs.has('-') || signs.has('DR');
  if (negative && (signs.has('+') || signs.has('CR'))) return undefined;
  return { ...number, sign: [...signs].at(-1) ?? '' };
}

export function looksLikeNumber(text: string): boolean {
  return splitNumber(text) !== undefined;
}

/** Good enough to compare columns; stored amounts never pass through a float. */
export function roughValue(cell = ''): number {
  const number = splitNumber(cell);
  if (!number) return 0;
  const size = Number(number.digits.replace(/[.,](?=\d{3})/g, '').replace(',', '.'));
  return number.sign === '-' || number.sign === 'DR' ? -size : size;
}

/** The decimal mark that a column's values prove, or undefined if all are like 12 or 1,234. */
export function provenDecimalMark(cells: Cell[]): DecimalMark | undefined {
  const proofOf = (mark: DecimalMark, other: DecimalMark): Cell | undefined =>
    cells.find(({ text }) => {
      const digits = splitNumber(text)?.digits;
      return digits !== undefined && fitsMark(digits, mark) && !fitsMark(digits, other);
    });
  const [point, comma] = [proofOf('.', ','), proofOf(',', '.')];
  if (point && comma) {
    throw new InputError(
      `${quoteCell(point.text)} on line ${point.line} has a decimal point, but ${quoteCell(comma.text)} on line ${comma.line} has a decimal comma`,
      'Write all numbers of a column in one way',
    );
  }
  return point ? '.' : comma ? ',' : undefined;
}

/**
 * Reads the cells of one column as exact decimal strings without needless zeros, such as `-1234.5`.
 * `fallback` is asked for the decimal mark only when a value needs one and the column proves none.
 */
export function decimalReader(
  column: Cell[],
  fallback?: (doubtful: Cell) => DecimalMark | undefined,
): (cell: Cell) => string {
  let mark = provenDecimalMark(column);
  return (cell) => {
    const place = `Line ${cell.line}: ${quoteCell(cell.text)}`;
    const number = splitNumber(cell.text);
    if (number && !mark && /[.,]/.test(number.digits)) {
      mark = fallback?.(cell);
      if (!mark) {
        throw new InputError(
          `${place} may have a decimal mark or a thousands mark, and no other value tells`,
          'Write it with two decimals, like 1234.00',
        );
      }
    }
    const match = number && shapeByMark[mark ?? '.'].exec(number.digits);
    if (!number || !match) throw new InputError(`${place} is not a number`, 'Write it like -1234.56');
    const whole = (match[1] ?? '').replace(/\D/g, '').replace(/^0+/, '') || '0';
    const fraction = (match[2] ?? '').replace(/0+$/, '');
    if (whole.length > 18)
      throw new InputError(`${place} is too large`, 'Use at most 18 digits before the point');
    // Digits beyond the column type's are a spreadsheet's binary noise, as in 2.8999999999999999.
    const roundUp = fraction.charAt(scale) >= '5' ? 1n : 0n;
    const units = toUnits(`${whole}.${fraction.slice(0, scale)}`) + roundUp;
    return fromUnits(number.sign === '-' || number.sign === 'DR' ? -units : units);
  };
}

/** For the `fallback` of `decimalReader`: what `--decimal-mark` says, if it was given. */
export function givenDecimalMark({
  decimalMark,
}: Pick<ImportOptions, 'decimalMark'>): DecimalMark | undefined {
  return decimalMark && (decimalMark === 'point' ? '.' : ',');
}

/** The last resort of such a `fallback`. */
export function askDecimalMark(doubtful: Cell): never {
  const digits = splitNumber(doubtful.text)?.digits ?? '';
  const choice = (value: string, mark: DecimalMark): Question['choices'][number] => ({
    value,
    label: digits.includes(mark)
      ? `A decimal ${value}: about ${Math.round(Number(digits.replace(mark, '.')))}`
      : `A thousands mark: ${digits.replace(/\D/g, '')}`,
  });
  throw new InputError(
    `Line ${doubtful.line}: ${quoteCell(doubtful.text)} may have a decimal mark or a thousands mark, and no other value tells`,
    'Pass --decimal-mark point or --decimal-mark comma',
    'decimalMark',
    {
      text: `What is the mark in ${quoteCell(doubtful.text)}?`,
      choices: [choice('point', '.'), choice('comma', ',')],
      preview: previewOfCells([doubtful]),
    },
  );
}

export function addDecimals(a: string, b: string): string {
  return fromUnits(toUnits(a) + toUnits(b));
}

export function negateDecimal(decimal: string): string {
  return fromUnits(-toUnits(decimal));
}

function fitsMark(digits: string, mark: DecimalMark): boolean {
  return shapeByMark[mark].test(digits);
}

function toUnits(decimal: string): bigint {
  const [whole = '', fraction = ''] = decimal.split('.');
  return BigInt(whole + fraction.padEnd(scale, '0'));
}

function fromUnits(units: bigint): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  const fraction = digits.slice(-scale).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}${fraction && `.${fraction}`}`;
}
