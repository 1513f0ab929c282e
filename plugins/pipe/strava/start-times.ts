import { InputError } from '@shenas/sdk';
import { dateReader, looksLikeDate, quoteCell, type Cell, type DateOptions } from '@shenas/sdk/tables';
import { asWritten } from './numbers.ts';

const clock = /(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?|(?<=\s)(\d\d?)\.(\d\d)\.(\d\d)$/;
const morning = /(?<!\p{L})a\.?\s?m\b\.?|午前|上午|凌晨|清晨|早上|오전/iu;
const afternoon = /(?<!\p{L})p\.?\s?m\b\.?|午後|下午|中午|晚上|오후/iu;
/** Beyond those whose months every table may name. */
const moreLanguages = ['ru', 'uk', 'cs', 'id', 'ms', 'tr', 'fil'];
let monthByName: Map<string, number> | undefined;

/** Strava writes each start in UTC, spelled as the account's language spells it. */
export function startReader(cells: Cell[], options: DateOptions): (cell: Cell) => number {
  const readDate = dateReader(cells.map(dayOf), options);
  return (cell) => {
    const { text, line } = cell;
    const found = clock.exec(text);
    const [hour = NaN, minute = NaN, second = 0] = found?.slice(1).filter(Boolean).map(Number) ?? [];
    const after = text.slice((found?.index ?? 0) + (found?.[0].length ?? 0));
    const rest = after.replace(afternoon, '').replace(morning, '').trim();
    const zone = /^(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d))?$/i.exec(rest);
    if (!(hour < 24 && minute < 60 && second < 60) || !zone) {
      throw new InputError(`Line ${line}: ${quoteCell(text)} is not a date with a time of day`, asWritten);
    }
    const hours = afternoon.test(text) ? (hour % 12) + 12 : morning.test(text) ? hour % 12 : hour;
    const offsetMin = (zone[1] === '-' ? -1 : 1) * (Number(zone[2] ?? 0) * 60 + Number(zone[3] ?? 0));
    return Date.parse(readDate(dayOf(cell))) + ((hours * 60 + minute - offsetMin) * 60 + second) * 1000;
  };
}

function dayOf({ line, text }: Cell): Cell {
  const day = text
    .slice(0, Math.min(80, clock.exec(text)?.index ?? 80))
    .replace(afternoon, '')
    .replace(morning, '')
    .replace(/(?:T|\s(?:at|à|um|om|às|klo?\.?|[гр]\.))?[\s,]*$/, '');
  const [, number, name, year] = /^(\d\d?)\.?\s(\p{L}+)\.?\s(\d{4})$/u.exec(day) ?? [];
  const month = name && !looksLikeDate(day) && (monthByName ??= listMonths()).get(name.toLowerCase());
  return { line, text: month ? `${year}-${month}-${number}` : day };
}

function listMonths(): Map<string, number> {
  const months = new Map<string, number>();
  for (const language of moreLanguages) {
    for (const style of ['short', 'long'] as const) {
      const format = new Intl.DateTimeFormat(language, { day: 'numeric', month: style, timeZone: 'UTC' });
      for (let month = 1; month <= 12; month++) {
        const name = /\p{L}+/u.exec(format.format(Date.UTC(2001, month - 1)))?.[0];
        if (name) months.set(name.toLowerCase(), month);
      }
    }
  }
  // Older exports shorten February, September and November otherwise.
  return months.set('фев', 2).set('сен', 9).set('ноя', 11);
}
