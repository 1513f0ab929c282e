/** Which fields of a note are daily numbers, and under what name. */
import { foldText } from '../tables/text.ts';

export type Measure = { metric: string; number: number } | 'ambiguous' | null;

/** They describe the note, not the day. */
const housekeeping =
  /^(date|created|modified|updated|id|uid|title|tags?|alias(es)?|cssclass(es)?|year|quarter|month|week|day|publish|dg_publish|draft)$/;
const quantity = /^([+\-−]?)([\d.,]{1,24}) ?([a-z%]{0,8})$/i;
const suffixByUnit = new Map(
  Object.entries({
    kg: 'kg kgs',
    lb: 'lb lbs',
    g: 'g',
    mg: 'mg',
    km: 'km',
    mi: 'mi miles',
    m: 'm',
    cm: 'cm',
    h: 'h hr hrs hour hours',
    min: 'min mins minute minutes',
    s: 's sec secs seconds',
    ms: 'ms',
    l: 'l',
    ml: 'ml',
    oz: 'oz',
    kcal: 'kcal',
    bpm: 'bpm',
    pct: '%',
  }).flatMap(([suffix, units]) => units.split(' ').map((unit) => [unit, suffix])),
);

/** A unit becomes part of the name, so that kilograms and pounds never meet in one metric. */
export function fieldToMeasure(name: string, value: string): Measure {
  const base = foldText(name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')).replaceAll(' ', '_');
  if (base === '' || housekeeping.test(base)) return null;
  if (/^(true|false)$/i.test(value)) return { metric: base, number: Number(/^t/i.test(value)) };
  const [, sign, digits, unit = ''] = quantity.exec(value.replace(/\s/g, ' ')) ?? [];
  const suffix = unit && suffixByUnit.get(unit.toLowerCase());
  if (digits === undefined || suffix === undefined) return null;
  const size = digitsToNumber(digits);
  if (typeof size !== 'number') return size;
  const metric = suffix === '' || `_${base}`.endsWith(`_${suffix}`) ? base : `${base}_${suffix}`;
  return { metric, number: sign && sign !== '+' ? 0 - size : size };
}

/** A lone point is decimal, as in Obsidian. A lone comma before three digits could be either. */
function digitsToNumber(digits: string): number | 'ambiguous' | null {
  if (/^(\d+(\.\d+)?|\.\d+)$/.test(digits)) return Number(digits);
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) return 'ambiguous';
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(digits)) return Number(digits.replaceAll(',', ''));
  if (!/^(\d+,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?)$/.test(digits)) return null;
  return Number(digits.replaceAll('.', '').replace(',', '.'));
}
