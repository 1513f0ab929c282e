import { elementsAt, type XmlElement } from '../../xml/element.ts';
import { isCurrencyMark } from '../currencies.ts';
import { serialToDate } from '../serial-dates.ts';

/** A workbook holds dates, durations and percentages as plain numbers. Only a cell's format tells them apart. */
export interface NumberFormat {
  kind: 'number' | 'date' | 'duration' | 'percent';
  decimals: number;
  currency: string;
}

const plainFormat: NumberFormat = { kind: 'number', decimals: 0, currency: '' };
const daysFrom1900To1904 = 1462;

/** The formats that a workbook uses by number without spelling them out, as far as they matter here. */
const builtInIdsByCode = {
  '0.00': [2, 4, 7, 8, 39, 40, 43, 44],
  '0%': [9, 10],
  yyyy: [14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 54, 57, 58],
  'h:mm': [18, 19, 20, 21, 32, 33, 45, 46, 47],
};

/** By a cell's style number. */
export function readFormats(styles: XmlElement | undefined): NumberFormat[] {
  const codeById = new Map<number, string>([
    ...Object.entries(builtInIdsByCode).flatMap(([code, ids]) => ids.map((id) => [id, code] as const)),
    ...elementsAt(styles, 'numFmts', 'numFmt').map(
      ({ attributes }) => [Number(attributes.numFmtId), attributes.formatCode ?? ''] as const,
    ),
  ]);
  const formatById = new Map(Array.from(codeById, ([id, code]) => [id, codeToFormat(code.slice(0, 255))]));
  return elementsAt(styles, 'cellXfs', 'xf').map(
    ({ attributes }) => formatById.get(Number(attributes.numFmtId)) ?? plainFormat,
  );
}

/** Text that the readers of dates and decimals can take in only one way. */
export function numberToText(value: number, format = plainFormat, isFrom1904 = false): string {
  if (format.kind === 'date' && value >= 1)
    return serialToDate(value + (isFrom1904 ? daysFrom1900To1904 : 0)) ?? String(value);
  if (format.kind === 'duration' && Math.abs(value) < 1e6) return daysToDuration(value);
  if (format.kind === 'percent') return `${toDecimal(value * 100, 0)}%`;
  return `${toDecimal(value, format.decimals)} ${format.currency}`.trim();
}

function codeToFormat(code: string): NumberFormat {
  const literals = Array.from(code.matchAll(/\[\$([^\]-]+)|"([^"]*)"|(\p{Sc})(?!-)/gu), (match) =>
    (match[1] ?? match[2] ?? match[3] ?? '').trim(),
  );
  const [bare = ''] = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm/gi, '').split(';');
  const isDate = /[dy]/i.test(bare) || (/m/i.test(bare) && !/[hs[]/i.test(bare));
  return {
    kind: isDate ? 'date' : /[hms]/i.test(bare) ? 'duration' : bare.includes('%') ? 'percent' : 'number',
    decimals: /\.00/.test(bare) ? 2 : 0,
    // Feet are written like forints.
    currency: literals.find((literal) => literal !== 'ft' && isCurrencyMark(literal)) ?? '',
  };
}

function toDecimal(value: number, leastDecimals: number): string {
  // A spreadsheet shows 15 digits; the rest is binary noise.
  const [whole = '', digits = ''] =
    Math.abs(value) < 1e-6 || Math.abs(value) >= 1e21
      ? value.toFixed(10).split('.')
      : String(Number(value.toPrecision(15))).split('.');
  const fraction = digits.replace(/0+$/, '').padEnd(leastDecimals, '0');
  // 1.234 could be taken for thousands; 1.2340 cannot.
  return fraction ? `${whole}.${fraction.length === 3 ? `${fraction}0` : fraction}` : whole;
}

function daysToDuration(days: number): string {
  const seconds = Math.round(Math.abs(days) * 86_400);
  const sixtieths = [Math.floor(seconds / 60) % 60, seconds % 60].map((part) =>
    String(part).padStart(2, '0'),
  );
  return `${days < 0 ? '-' : ''}${Math.floor(seconds / 3600)}:${sixtieths.join(':')}`;
}
