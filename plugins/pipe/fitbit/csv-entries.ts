import { InputError, type FileContext } from '@shenas/sdk';
import {
  cellAt,
  cutOffError,
  dateReader,
  decimalReader,
  findTable,
  foldText,
  isTotalRow,
  looksLikeDate,
  readRows,
  type Cell,
  type TableRow,
} from '@shenas/sdk/tables';
import { cure, Entry } from './entry.ts';

type Read = (cell: Cell) => string;

/** Steps, minutes, grams and millimetres come in thousands; heart rates and HRV never do. */
const countedInThousands = /^(steps|minutes .+|.+ grams|.+ mm)$/;
const exponent = /^\d+(\.\d+)?e[+-]?\d+$/i;

export function hasHeadings(cells: string[], headings: string[]): boolean {
  const folded = cells.map(foldText);
  return headings.every((heading) => folded.includes(heading));
}

function numberReader(column: Cell[], name: string): Read {
  const read = decimalReader(column, ({ text }) =>
    text.includes(',') === countedInThousands.test(name) ? '.' : ',',
  );
  return (cell) => (exponent.test(cell.text) ? cell.text : read(cell));
}

/** Makes a column's reader when it is first needed, since most columns are never read. */
function byColumn(rows: TableRow[], names: string[], create: (column: Cell[], name: string) => Read) {
  const readers = new Map<string, Read>();
  return (row: TableRow, name: string): string => {
    const at = names.lastIndexOf(name);
    const read =
      readers.get(name) ??
      create(
        rows.map((each) => cellAt(each, at)),
        name,
      );
    readers.set(name, read);
    return read(cellAt(row, at));
  };
}

/** Fields are named by their folded headings: `sleep_start` is `sleep start`. */
export function csvEntries(text: string, headings: string[], { options, note, skip }: FileContext): Entry[] {
  const table = findTable(readRows(text), (cells) => hasHeadings(cells, headings));
  if (!table) throw new InputError(`It lacks the columns ${headings.join(', ')}`, cure);
  const names = table.header.cells.map(foldText);
  const lastNeeded = Math.max(...headings.map((heading) => names.indexOf(heading)));
  const rows = table.rows.filter((row) => !isTotalRow(row) || row.cells.some(looksLikeDate));
  skip('a total, not a reading', table.rows.length - rows.length);
  const readNumber = byColumn(rows, names, numberReader);
  const readDate = byColumn(rows, names, (column) =>
    dateReader(column, { dateOrder: options.dateOrder, note }),
  );
  return rows.map((row) => {
    const { line, cells } = row;
    if (cells.length <= lastNeeded) throw cutOffError(`line ${line} has too few columns`);
    if (cells.slice(names.length).some(Boolean)) {
      throw new InputError(`Line ${line} has more columns than the header`, cure);
    }
    const fields = Object.fromEntries(names.map((name, column) => [name, cells[column]]));
    return new Entry(fields, `Line ${line}`, {
      number: (name) => readNumber(row, name),
      date: (name) => readDate(row, name),
    });
  });
}
