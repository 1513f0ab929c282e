import { foldText } from './text.ts';

/** `first` and `second` are day and month, in that order unless `open` says that the file must tell. */
export interface DateParts {
  year: number;
  first: number;
  second: number;
  open: boolean;
  dotted: boolean;
  shortYear: boolean;
}

const languages = 'ru tr ro hu en de de-AT fr es it pt nl sv da nb pl fi cs'.split(' ');
const timeOfDay =
  /(?:T|,?\s+(?:(?:at|um|à|om|kl\.?|-)\s+)?)\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:Z|[A-Z]{3,4})?\s*(?:[+-]\d\d?(?::?\d\d)?)?$/i;
const weekdayBefore = /^\p{L}{2,10}\.?,? (?=(\d\d?|\d{4})[-/.]\d\d?[-/.])/u;
const weekdayAfter = /(?<=\d),? \(?(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\)?$/i;
const yearFirst = /^(\d{4})\s?[-/.年]\s?(\d\d?)\s?[-/.月]\s?(\d\d?)[.日]?$/;
const compact = /^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:T?\d{6}Z?)?$/;
const yearLast = /^(\d\d?)\s?([-/.])\s?(\d\d?)\s?(?:\2|')\s?(\d{4}|\d\d)\.?$/;

let monthByName: Map<string, number> | undefined;

/** The numbers of a written date. A time of day is dropped, so the day stays the one that was written. */
export function splitDate(written: string): DateParts | undefined {
  if (written.length < 6 || written.length > 80 || !/\d/.test(written)) return undefined;
  const text = written
    .replace(/^'/, '')
    .replace(/[‐‑–−]/g, '-')
    .replace(/(?<=:\d\d.{0,16}) \([^()]*\)$/, '')
    .replace(timeOfDay, '')
    .trim()
    .replace(weekdayBefore, '')
    .replace(weekdayAfter, '');
  const iso = yearFirst.exec(text) ?? compact.exec(text);
  if (iso) return settled(iso[1], iso[3], Number(iso[2]));
  const numeric = yearLast.exec(text);
  if (!numeric) return splitNamedMonth(text);
  return { ...settled(numeric[4], numeric[1], Number(numeric[3])), open: true, dotted: numeric[2] === '.' };
}

function settled(year = '', day = '', month = 0): DateParts {
  const shortYear = year.length === 2;
  const century = shortYear ? (Number(year) < 70 ? 2000 : 1900) : 0;
  return {
    year: century + Number(year),
    first: Number(day),
    second: month,
    open: false,
    dotted: false,
    shortYear,
  };
}

function splitNamedMonth(text: string): DateParts | undefined {
  const folded = foldText(text).replace(
    /(?<=\d)(st|nd|rd|th|er)\b|\b(del?|of|den|the)\b|(?<=\d{4} ?)[rг]$/g,
    ' ',
  );
  const words = folded.match(/\p{L}+/gu) ?? [];
  const [first = '', second = '', ...more] = folded.match(/\d+/g) ?? [];
  // A word before the month can only be the weekday, which comes first.
  if (more.length > 0 || words.length > (/^\d/.test(folded) ? 1 : 2)) return undefined;
  const month = (monthByName ??= listMonthNames()).get(words.at(-1) ?? '');
  const [year, day] = first.length === 4 ? [first, second] : [second, first];
  return month && /^(\d\d){1,2}$/.test(year) && /^\d\d?$/.test(day) ? settled(year, day, month) : undefined;
}

function listMonthNames(): Map<string, number> {
  const names = new Map([['mrz', 3]]);
  for (const language of languages) {
    for (const style of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { day: 'numeric', month: style, timeZone: 'UTC' });
      for (let month = 1; month <= 12; month++) {
        const name = format.formatToParts(Date.UTC(2001, month - 1)).find(({ type }) => type === 'month');
        if (name) names.set(foldText(name.value), month);
      }
    }
  }
  return names;
}
