import { foldText, isCurrencyMark, looksLikeDate, splitNumber } from '@shenas/sdk/tables';
import { missingValue, noValue, secondsByUnitWord, yesValue } from './vocabulary.ts';

/** What a cell holds, before its column has settled what the marks mean. */
export type Written =
  | { kind: 'blank' | 'text' | 'clock' | 'error' }
  | { kind: 'number'; number: string; exponent: number; unit: string }
  /** 7:30, whose parts may be hours and minutes or minutes and seconds. */
  | { kind: 'pair'; sixtieths: number }
  | { kind: 'duration'; seconds: number }
  | { kind: 'answer'; isYes: boolean };

const withUnit = /^(.*\d)\s?([%°\p{L}][\p{L}°/²³]{0,11})\.?$/u;
const scientific = /^(.*\d)e([+-]?\d\d?)$/i;
const withColons = /^(-?)(\d{1,4}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?(?: ?(?:h|hrs?|min|\/km|\/mi))?$/i;
const hoursAndMinutes = /^(\d+) ?(\p{L}+)\.?,? ?(\d+) ?(\p{L}*)\.?(?: ?(\d+) ?s\p{L}*)?$/u;

export function looksLikeValue(text: string): boolean {
  return !['blank', 'text', 'clock', 'error'].includes(readCell(text).kind);
}

export function readCell(text: string): Written {
  if (/^-?\d{1,7}([.,]\d+)?$/.test(text)) return { kind: 'number', number: text, exponent: 0, unit: '' };
  if (/^[-–—?./]*$/.test(text)) return { kind: 'blank' };
  if (/^#[A-Z/\d]{3,12}[!?]$/.test(text) && text !== '#UNCALCULATED!') return { kind: 'error' };
  if (text.length > 60) return { kind: 'text' };
  if (!/\d/.test(text)) return readWord(text);
  if (looksLikeDate(text)) return { kind: 'text' };
  if (/^\d\d?([:.]\d\d){0,2}\s?([ap]\.?m\.?|uhr)$/i.test(text)) return { kind: 'clock' };
  return readDuration(text) ?? readNumber(text) ?? { kind: 'text' };
}

/** How many seconds the unit that `words` mention has. */
export function secondsIn(words: string): number | undefined {
  return secondsByUnitWord.find(([pattern]) => pattern.test(words))?.[1];
}

function readWord(text: string): Written {
  if (/^[✓✔✅☑]\uFE0F?$/u.test(text)) return { kind: 'answer', isYes: true };
  if (/^[✗✘❌☐]$/u.test(text)) return { kind: 'answer', isYes: false };
  const word = foldText(text);
  if (missingValue.test(word)) return { kind: 'blank' };
  return yesValue.test(word) || noValue.test(word)
    ? { kind: 'answer', isYes: yesValue.test(word) }
    : { kind: 'text' };
}

function readDuration(text: string): Written | undefined {
  const colons = withColons.exec(text);
  if (colons) {
    const [, minus, first, second, third, fraction = ''] = colons;
    const sign = minus ? -1 : 1;
    const leading = Number(first) * 60 + Number(second);
    const rest = Number(`0${fraction.replace(',', '.')}`);
    if (third !== undefined)
      return { kind: 'duration', seconds: sign * (leading * 60 + Number(third) + rest) };
    // Only seconds are written with a fraction.
    return fraction
      ? { kind: 'duration', seconds: sign * (leading + rest) }
      : { kind: 'pair', sixtieths: sign * leading };
  }
  const [, large, largeUnit = '', small, smallUnit, seconds = 0] =
    hoursAndMinutes.exec(text.toLowerCase()) ?? [];
  const size = secondsIn(largeUnit);
  if (!size || size === 1 || (smallUnit && secondsIn(smallUnit) !== size / 60)) return undefined;
  return { kind: 'duration', seconds: Number(large) * size + (Number(small) * size) / 60 + Number(seconds) };
}

function readNumber(text: string): Written | undefined {
  const [, mantissa, exponent] = scientific.exec(text) ?? [];
  if (mantissa && splitNumber(mantissa))
    return { kind: 'number', number: mantissa, exponent: Number(exponent), unit: '' };
  // The unit goes first: to a statement's reader, the s of `30 s` means a debit.
  const [, number = text, unit = ''] = withUnit.exec(text) ?? [];
  const parts = splitNumber(number);
  // 8k is a number only in part.
  if (!parts || /^k$/i.test(unit) || parts.sign === 'CR' || parts.sign === 'DR') return undefined;
  if (parts.digits.replace(/[.,].*/, '').length > 18 || (unit && parts.currency && !isCurrencyMark(unit)))
    return undefined;
  return { kind: 'number', number, exponent: 0, unit: (unit || parts.currency).toLowerCase() };
}
