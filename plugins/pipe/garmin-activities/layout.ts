import { findTable, foldText, looksLikeDate, type TableRow } from '@shenas/sdk/tables';

/** In Garmin's order, which is the same in every language. The later columns vary with the sports. */
const headings = {
  type: /^(activity ?type|aktivitatstyp|activiteittype|type d activite|tipo d[ei] a\w+|aktivitetstype?)$/,
  date: /^(date|datum|fecha|data|dato)$/,
  favourite: /^(favou?ri\w*|preferit[oi])$/,
  title: /^(title|titel|titre|titulo|titolo|tittel|namn)$/,
  distance: /^(distan(ce|z|cia|za|s|se)|afstand)$/,
  calories: /^([ck]alori\w+)$/,
  time: /^(time|zeit|tijd|duree|temps|tiempo|tempo|tid)$/,
};
type Field = keyof typeof headings;
const fields = Object.keys(headings) as Field[];
const truthValue = /^(true|false|wahr|falsch|vrai|faux|waar|onwaar|verdadero|vero|falso|sant|falskt)$/i;

export interface Layout {
  header: TableRow | undefined;
  columns: Partial<Record<Field, number>>;
  /** The header's count of cells. */
  width: number;
  rows: TableRow[];
}

function columnsByName(cells: string[]): Layout['columns'] | undefined {
  const folded = cells.map(foldText);
  const columns: Layout['columns'] = {};
  for (const field of fields) {
    const column = folded.findIndex((heading) => headings[field].test(heading));
    if (column >= 0) columns[field] = column;
  }
  const has = (...wanted: Field[]): boolean => wanted.every((field) => field in columns);
  const isGarmins = has('type', 'date', 'distance', 'time') && (has('favourite') || has('title', 'calories'));
  return isGarmins ? columns : undefined;
}

function isActivity({ cells }: TableRow): boolean {
  const [, date = '', favourite = '', , distance = '', , time = ''] = cells;
  return (
    truthValue.test(favourite) &&
    /\d:\d\d/.test(date) &&
    looksLikeDate(date) &&
    /^(--|\d.*)$/.test(distance) &&
    /^\d+:\d\d/.test(time)
  );
}

/** By the headings where their language is known, else by what the first seven columns hold. */
export function findLayout(rows: TableRow[]): Layout | undefined {
  const named = findTable(rows, (cells) => columnsByName(cells) !== undefined);
  const columns = named && columnsByName(named.header.cells);
  if (named && columns)
    return { header: named.header, columns, width: named.header.cells.length, rows: named.rows };

  const first = rows.findIndex(({ cells }) => looksLikeDate(cells[1] ?? ''));
  const top = rows[first];
  if (!top || !rows.slice(first, first + 5).some(isActivity)) return undefined;
  const header = rows[first - 1];
  return {
    header,
    columns: Object.fromEntries(fields.map((field, column) => [field, column])),
    width: Math.max(top.cells.length, header?.cells.length ?? 0),
    rows: rows.slice(first).filter(({ cells }) => cells[1] !== header?.cells[1]),
  };
}
