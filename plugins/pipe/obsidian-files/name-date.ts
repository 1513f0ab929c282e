/** A note that comes without its vault's settings: the usual ways to name it after its day. */
import { InputError, type ImportOptions } from '@shenas/sdk';
import { patternToReader } from '@shenas/sdk/notes';

const yearFirst = /^(\d{4})([-_. ]?)(\d\d)\2(\d\d)(?!\d)/;
const yearLast = /^(\d\d?)[-_. ](\d\d?)[-_. ](\d{4})(?!\d)/;
const namedMonth = [
  'MMMM Do YYYY',
  'MMM Do YYYY',
  'Do MMMM YYYY',
  'Do MMM YYYY',
  'YYYY MMM Do',
  'YYYY MMMM Do',
]
  .flatMap((pattern) => [pattern, `dddd ${pattern}`, `${pattern} dddd`])
  .map(patternToReader);
const readNumbers = patternToReader('YYYY-M-D');

const dayOf = (...parts: (string | undefined)[]): string | null =>
  readNumbers?.(parts.map(Number).join('-')) ?? null;

/** The days that a name can mean: two if it does not show whether the day or the month is first. */
export function nameToDates(name: string, order?: ImportOptions['dateOrder']): string[] {
  const [, year, , month, day] = yearFirst.exec(name) ?? [];
  const [, first, second, lastYear] = yearLast.exec(name) ?? [];
  const words = name.replace(/\.(md|markdown|txt)$/i, '').replace(/[-_, ]+/g, ' ');
  const readings = [
    year && dayOf(year, month, day),
    lastYear && order !== 'mdy' && dayOf(lastYear, second, first),
    lastYear && order !== 'dmy' && dayOf(lastYear, first, second),
    ...namedMonth.map((read) => read?.(words)),
  ];
  return [...new Set(readings)].filter((date) => typeof date === 'string');
}

export function nameToDate(name: string, order: ImportOptions['dateOrder']): string {
  const [date, other] = nameToDates(name, order);
  if (!date) {
    throw new InputError(
      `Its name gives no day${order ? ` in the order ${order}` : ''}`,
      'Name it like 2026-01-31.md, or sync its vault with the pipe obsidian',
    );
  }
  if (!other) return date;
  throw new InputError(
    `Its name could mean ${date} or ${other}`,
    'Give --date-order dmy or --date-order mdy',
    'dateOrder',
    {
      text: 'Does the day or the month come first?',
      choices: [
        { value: 'dmy', label: `Day first: ${date}` },
        { value: 'mdy', label: `Month first: ${other}` },
      ],
      preview: [[name]],
    },
  );
}
