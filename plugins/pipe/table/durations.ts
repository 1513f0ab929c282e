import { InputError } from '@shenas/sdk';
import { foldText, previewOfCells, quoteCell } from '@shenas/sdk/tables';
import { secondsIn } from './cells.ts';
import type { Parsed, Reading } from './columns.ts';
import { clockHeading, hoursLongWord, lengthWord, minutesLongWord } from './vocabulary.ts';

/** 23:15 under "Bedtime" is no length of time, and an average of such values around midnight means nothing. */
export function isTimeOfDay({ metric, written }: Parsed): boolean {
  if (written.some(({ kind }) => kind === 'clock')) return true;
  const words = foldText(metric);
  if (!clockHeading.test(words) || lengthWord.test(words)) return false;
  const hours = written.flatMap((cell) =>
    cell.kind === 'pair' ? [cell.sixtieths / 60] : cell.kind === 'duration' ? [cell.seconds / 3600] : [],
  );
  return hours.length > 0 && hours.every((hour) => hour >= 0 && hour <= 24);
}

/** Whether the 7 of 7:30 counts hours or minutes, in seconds. `row` is the example, should it have to be asked. */
export function secondsPerLeadingUnit({ metric, cells }: Parsed, row: number, { options }: Reading): number {
  const words = foldText(metric);
  if (/\bh?h mm\b/.test(words)) return 3600;
  if (minutesLongWord.test(words)) return 60;
  if (hoursLongWord.test(words) || secondsIn(words) === 3600) return 3600;
  if (options.durations) return options.durations === 'h:mm' ? 3600 : 60;
  if (secondsIn(words) === 60) return 60;
  const { line, text } = cells[row] ?? { line: 0, text: '' };
  throw new InputError(
    `Line ${line}: ${quoteCell(text)} under ${metric} may be hours and minutes, or minutes and seconds`,
    'Pass --durations h:mm or --durations m:ss, or put (h:mm) or (m:ss) in the heading',
    'durations',
    {
      text: `How long is ${quoteCell(text)} under ${metric}?`,
      choices: [
        { value: 'h:mm', label: 'Hours and minutes' },
        { value: 'm:ss', label: 'Minutes and seconds' },
      ],
      preview: previewOfCells(cells.slice(row)),
    },
  );
}
