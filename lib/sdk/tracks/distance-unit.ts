import { InputError } from '../input-error.ts';
import type { TableRow } from '../tables/delimited.ts';

export const metresByDistanceUnit = { km: 1000, mi: 1609.344 };

/** The refusal of a table whose distances name no unit. `rows` start with the header, and `example` is one distance. */
export function distanceUnitError(example: number, rows: TableRow[], columns: number[]): InputError {
  const asKm = ((example * metresByDistanceUnit.mi) / 1000).toFixed(2);
  return new InputError(
    'The file does not say whether its distances are kilometres or miles',
    'Pass --distance-unit km or --distance-unit mi, as set in the account that it came from',
    'distanceUnit',
    {
      text: 'Are the distances in kilometres or in miles?',
      choices: [
        { value: 'km', label: `Kilometres: ${example} km` },
        { value: 'mi', label: `Miles: ${example} mi, which is ${asKm} km` },
      ],
      preview: rows.slice(0, 6).map(({ cells }) => columns.map((column) => cells[column] ?? '')),
    },
  );
}
