/** Reads a day from a name that was made with a Moment.js pattern, such as `YYYY/MMMM/[Day] DD dddd`. */
import dayjs from 'dayjs';
import customParseFormat from 'dayjs/plugin/customParseFormat.js';
import da from 'dayjs/locale/da.js';
import de from 'dayjs/locale/de.js';
import es from 'dayjs/locale/es.js';
import fr from 'dayjs/locale/fr.js';
import it from 'dayjs/locale/it.js';
import nb from 'dayjs/locale/nb.js';
import nl from 'dayjs/locale/nl.js';
import pl from 'dayjs/locale/pl.js';
import pt from 'dayjs/locale/pt.js';
import sv from 'dayjs/locale/sv.js';

dayjs.extend(customParseFormat);

/** Null for a name that does not follow the pattern, or names no real day. */
export type NameReader = (name: string) => string | null;

const languages = ['en', ...[da, de, es, fr, it, nb, nl, pl, pt, sv].map(({ name }) => name)];
const token = /\[[^\]]*\]|YYYY|YY|M{1,4}|DDDD?|Do|DD?|d{1,4}|gggg|GGGG|gg|GG|[wW][wWo]?|Qo?|[eE]|[^]/g;
const word = '[\\p{L}\\p{M}]{1,20}(?:-feira)?\\.?';
const ordinalSign = '[\\p{L}.:]{0,3}';
/** Names that touch can be split in many ways, each of which would be tried. */
const maxTokens = 12;

/** Day.js reads neither weekdays nor weeks, and they settle nothing, so only year, month and day are handed to it. */
const shapes: [tokens: RegExp, shape: string][] = [
  [/^(YYYY|gggg|GGGG)$/, '\\d{4}'],
  [/^(YY|MM|DD|gg|GG|ww|WW)$/, '\\d\\d'],
  [/^(M|D|Do|[wW]o?)$/, '\\d\\d?'],
  [/^(d|e|E|Qo?)$/, '\\d'],
  [/^DDDD?$/, '\\d{1,3}'],
  [/^(MMMM?|d{2,4})$/, word],
];

/** Null if the pattern does not settle a year, a month and a day. */
export function patternToReader(pattern: string): NameReader | null {
  const captured: string[] = [];
  const parts = (pattern.normalize().match(token) ?? []).map((text) => {
    const shape = shapes.find(([tokens]) => tokens.test(text))?.[1];
    if (!shape) return text.replace(/^\[([^]*)\]$/, '$1').replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
    captured.push(text === 'Do' ? 'D' : text);
    return `(${shape})${text.endsWith('o') ? ordinalSign : ''}`;
  });
  // The last is the file's own, where a folder repeats it. A number is preferred, since it is in no language.
  const lastOf = (tokens: RegExp): number => captured.findLastIndex((each) => tokens.test(each));
  const numberedMonth = lastOf(/^MM?$/);
  const places = [lastOf(/^Y/), numberedMonth < 0 ? lastOf(/^M/) : numberedMonth, lastOf(/^DD?$/)];
  if (places.includes(-1) || captured.length > maxTokens) return null;
  if (captured.filter((each) => /^(MMM|dd)/.test(each)).length > 4) return null;

  const expression = new RegExp(`^${parts.join('')}$`, 'u');
  const format = places.map((place) => captured[place]).join(' ');
  return (name) => {
    const match = expression.exec(name.normalize());
    if (!match) return null;
    const text = places.map((place) => match[place + 1]).join(' ');
    const date = dayjs(text, format, 'en', true);
    const found =
      date.isValid() || numberedMonth >= 0
        ? date
        : languages.map((language) => dayjs(text, format, language, true)).find((each) => each.isValid());
    return found?.isValid() ? found.format('YYYY-MM-DD') : null;
  };
}
