import { InputError, type Question } from '../input-error.ts';
import type { Cell, TableRow } from './delimited.ts';
import { foldText, quoteCell } from './text.ts';

const previewRows = 6;
const mostColumns = 50;

export function previewOf(rows: Pick<TableRow, 'cells'>[]): Question['preview'] {
  return rows
    .slice(0, previewRows)
    .map(({ cells }) => cells.slice(0, mostColumns).map((cell) => cell.slice(0, 80)));
}

export function previewOfCells(cells: Cell[]): Question['preview'] {
  return previewOf(cells.slice(0, previewRows).map(({ text }) => ({ cells: [text] })));
}

/** Runs `read`. A question that it raises shows the first of `rows`, which start with the header if there is one. */
export function withPreview<T>(rows: TableRow[], read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError && error.question)) throw error;
    throw new InputError(error.problem, error.cure, error.option, {
      ...error.question,
      preview: previewOf(rows),
    });
  }
}

/** The column, from 0, that an option such as `--amount-column` names by its heading or its number from 1. */
export function chosenColumn(choice: string, headings: string[]): number | undefined {
  const column = /^\d+$/.test(choice)
    ? Number(choice) - 1
    : headings.findIndex((heading) => heading !== '' && foldText(heading) === foldText(choice));
  return column >= 0 && column < headings.length ? column : undefined;
}

/** A choice for each of `columns`, with its heading and its first value. */
export function columnChoices(columns: number[], headings: string[], rows: TableRow[]): Question['choices'] {
  return columns.slice(0, mostColumns).map((column) => {
    const name = headings[column] ? quoteCell(headings[column]) : `Column ${column + 1}`;
    const example = rows.find(({ cells }) => cells[column])?.cells[column] ?? '';
    return { value: String(column + 1), label: `${name}: ${example.slice(0, 40)}` };
  });
}
