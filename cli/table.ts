import { print, printable, printJson, write } from './output.ts';

export type Row = Record<string, unknown>;

export function renderTable(rows: readonly Row[]): string {
  const columns = Object.keys(rows[0] ?? {}).map((name) => {
    const values = rows.map((row) => row[name]);
    const cells = [printable(name), ...values.map(cellText)];
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), 0);
    const numeric = values.every((value) => value === null || /^-?\d+(\.\d+)?$/.test(cellText(value)));
    return cells
      .toSpliced(1, 0, '-'.repeat(width))
      .map((cell) => (numeric ? cell.padStart(width) : cell.padEnd(width)));
  });
  const line = (index: number): string => columns.map((cells) => cells[index]).join('  ');
  return Array.from({ length: rows.length + 2 }, (_, index) => `${line(index).trimEnd()}\n`).join('');
}

function cellText(value: unknown): string {
  if (value === null || value === undefined) return 'NULL';
  return printable(typeof value === 'object' ? JSON.stringify(value) : String(value));
}

export function printListing(rows: readonly Row[], { json }: { json?: boolean } = {}): Promise<void> {
  if (json) return printJson(rows);
  return rows.length === 0 ? print('(no rows)') : write(renderTable(rows));
}
