import { InputError } from '@shenas/sdk';
import { dateReader, quoteCell, type Cell, type DateOptions } from '@shenas/sdk/tables';

const clock = /(?<![\d:])(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)?|(?<=\s)(\d\d?)\.(\d\d)\.(\d\d)$/;
const morning = /(?<!\p{L})a\.?\s?m\b\.?|午前|上午|凌晨|清晨|早上|오전/iu;
const afternoon = /(?<!\p{L})p\.?\s?m\b\.?|午後|下午|中午|晚上|오후/iu;
const russianMonths = ['янв', 'фев', 'мар', 'апр', 'ма', 'июн', 'июл', 'авг', 'сен', 'окт', 'ноя', 'дек'];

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
      throw new InputError(
        `Line ${line}: ${quoteCell(text)} is not a date with a time of day`,
        'Import activities.csv as Strava wrote it',
      );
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
    .replace(/(?:T|\s(?:at|à|um|om|às|kl\.?|г\.))?[\s,]*$/, '');
  const [, number, name = '', year] = /^(\d\d?)\s(\p{Script=Cyrillic}+)\.?\s(\d{4})$/u.exec(day) ?? [];
  const month = russianMonths.findIndex((start) => name.startsWith(start)) + 1;
  return { line, text: month > 0 ? `${year}-${month}-${number}` : day };
}
