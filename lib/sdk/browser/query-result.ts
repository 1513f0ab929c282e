/** The answer to a query that the person wrote, whose columns no code knows beforehand. */
import type { Host, QueryValue } from './host.ts';

export interface ResultColumn {
  name: string;
  kind: 'number' | 'date' | 'timestamp' | 'text';
}

export interface QueryResult {
  columns: ResultColumn[];
  rowCount: number;
  /** Whether the query has more rows than were fetched. */
  isCut: boolean;
  valueAt(row: number, column: number): QueryValue;
}

const quotedOrComment =
  /\be'(?:\\[^]|''|[^'\\])*'|'[^']*'|"[^"]*"|(?<![\w$])\$(\w*)\$[^]*?\$\1\$|--.*|\/\*[^]*?\*\//gi;

/** The query in brackets, as a subquery. Its closing semicolon goes, and a closing comment does no harm. */
export function sqlToSubquery(sql: string): string {
  const code = sql.replace(quotedOrComment, (text) => (/^[-/]/.test(text) ? ' ' : '_').repeat(text.length));
  let end = code.length;
  while (end > 0 && /[\s;]/.test(code.charAt(end - 1))) end--;
  return `(\n${sql.slice(0, end)}\n)`;
}

/** The first `limit` rows, through the host's own query. */
export async function loadResult(
  host: Pick<Host, 'query'>,
  sql: string,
  { limit, signal }: { limit: number; signal?: AbortSignal },
): Promise<QueryResult> {
  const select = `SELECT * FROM ${sqlToSubquery(sql)} LIMIT ${limit + 1}`;
  // Rows alone tell neither the types nor, for a name such as "2024", the order of the columns.
  const [described, rows] = await Promise.all([
    host.query<{ column_name: string; column_type: string }>(`DESCRIBE ${select}`, signal),
    host.query(select, signal),
  ]);
  const columns = described.map(({ column_name: name, column_type: type }) => ({ name, kind: kindOf(type) }));
  return {
    columns,
    rowCount: Math.min(rows.length, limit),
    isCut: rows.length > limit,
    valueAt: (row, column) => rows[row]?.[columns[column]?.name ?? ''] ?? null,
  };
}

function kindOf(sqlType: string): ResultColumn['kind'] {
  if (/^(U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL\([\d,]+\))$/.test(sqlType))
    return 'number';
  if (sqlType === 'DATE') return 'date';
  return /^TIMESTAMP[\w ]*$/.test(sqlType) ? 'timestamp' : 'text';
}

/** A value as it is stored, with every digit. */
export function valueToText(value: QueryValue): string {
  if (value === null) return 'NULL';
  return Array.isArray(value) ? JSON.stringify(value) : String(value);
}

/** How a result is shown. A column left out is picked from the result. */
export interface ResultView {
  shape: 'table' | 'line' | 'bar' | 'scatter';
  x?: string | null;
  /** `*` for every column of numbers. */
  y?: string | null;
  /** The column whose values each get a colour; `-` for none. */
  series?: string | null;
}
