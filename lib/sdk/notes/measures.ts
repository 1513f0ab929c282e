/** Which fields of a note are daily numbers, and under what name. */

export type Measure = { metric: string; number: number } | 'ambiguous' | 'unreadable' | null;

/** They describe the note, not the day. */
const housekeeping =
  /^(date(_created|_modified)?|created|modified|updated|id|uid|title|tags?|alias(es)?|cssclass(es)?|year|quarter|month|week(_number)?|day|publish|dg_publish|draft)$/;
const quantity = /^([+\-−]?)([\d.,]{1,24}) ?([a-z%]{0,8})$/i;
const hoursAndMinutes = /^(\d{1,3}) ?(?:h|hrs?|hours?),? ?([0-5]?\d) ?(?:m|mins?|minutes?)?$/i;
/** Tags and a block's id may end the line of a field. */
const lineEnd = /( [#^][^ ]+)+$/;
/** A day, a week or a time of day is not meant as a number. */
const moment = /^(\d{4}[-/.]|\d\d?[-/.]\d\d?[-/.]\d|\d\d?:\d|\d\d? ?[ap]m\b)/i;
const maxValueCharacters = 60;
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
export function fieldToMeasure(name: string, written: string): Measure {
  if (written.length > maxValueCharacters) return null;
  const base = nameToMetric(name);
  if (base === '' || housekeeping.test(base)) return null;
  const value = written.replace(/\s+/g, ' ').replace(lineEnd, '');
  if (/^(true|false)$/i.test(value)) return { metric: base, number: Number(/^t/i.test(value)) };
  const metricIn = (suffix: string): string =>
    suffix === '' || `_${base}`.endsWith(`_${suffix}`) ? base : `${base}_${suffix}`;

  const [, hours, minutes] = hoursAndMinutes.exec(value) ?? [];
  if (hours) return { metric: metricIn('h'), number: Number(hours) + Number(minutes) / 60 };
  const [, sign, digits, unit = ''] = quantity.exec(value) ?? [];
  const suffix = unit && suffixByUnit.get(unit.toLowerCase());
  const size = digits === undefined ? null : digitsToNumber(digits);
  if (size === null || suffix === undefined)
    return /^[+\-−]?\d/.test(value) && !moment.test(value) ? 'unreadable' : null;
  if (size === 'ambiguous') return size;
  return { metric: metricIn(suffix), number: sign && sign !== '+' ? 0 - size : size };
}

/** Only Latin letters lose their accents: in other scripts a mark makes another word. */
function nameToMetric(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/(?<=\p{Script=Latin})\p{M}+|\p{Variation_Selector}/gu, '')
    .normalize()
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim()
    .replaceAll(' ', '_');
}

/** A lone point is decimal, as in Obsidian. A lone comma before three digits could be either. */
function digitsToNumber(digits: string): number | 'ambiguous' | null {
  if (/^(\d+(\.\d+)?|\.\d+)$/.test(digits)) return Number(digits);
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits)) return 'ambiguous';
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(digits)) return Number(digits.replaceAll(',', ''));
  if (!/^(\d+,\d+|[1-9]\d{0,2}(\.\d{3})+(,\d+)?)$/.test(digits)) return null;
  return Number(digits.replaceAll('.', '').replace(',', '.'));
}
