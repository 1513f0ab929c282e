import { ResultReturnType } from '@duckdb/node-api';
import type {
  DuckDBConnection,
  DuckDBDataChunk,
  DuckDBPreparedStatement,
  DuckDBType,
} from '@duckdb/node-api';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { quoteName, quoteText } from '../sql.ts';
import { assertSingleSelect } from './guard.ts';

export interface Column {
  name: string;
  type: DuckDBType;
}

/** A checked SELECT, on a connection that is inside a read-only transaction. */
export interface Select {
  connection: DuckDBConnection;
  sql: string;
  columns: Column[];
  /** Kept, since planning a view can take a third as long as running it. The caller destroys it. */
  statement: DuckDBPreparedStatement;
}

export async function prepareSelect(connection: DuckDBConnection, sql: string): Promise<Select> {
  await assertSingleSelect(connection, sql);
  const statement = await connection.prepare(sql);
  try {
    const positions = Array.from({ length: statement.columnCount }, (_, position) => position);
    const names = distinctNames(positions.map((position) => statement.columnName(position)));
    const columns = names.map((name, position) => ({ name, type: statement.columnType(position) }));
    return { connection, sql, columns, statement };
  } catch (error) {
    statement.destroySync();
    throw error;
  }
}

/** JSON objects and Arrow's JavaScript reader both lose one of two columns that share a name. */
function distinctNames(names: string[]): string[] {
  const given = new Set(names);
  const taken = new Set<string>();
  return names.map((name) => {
    let distinct = name;
    for (let suffix = 1; taken.has(distinct) || (distinct !== name && given.has(distinct)); suffix++) {
      distinct = `${name}_${suffix}`;
    }
    taken.add(distinct);
    return distinct;
  });
}

/** The same rows with some columns cast. `query()` copes with a closing semicolon or comment; brackets do not. */
export function withCasts(select: Select, castOf: (type: DuckDBType) => string | undefined): string {
  const items = select.columns.map(({ name, type }, index) => {
    const cast = castOf(type);
    return `#${index + 1}${cast ? `::${cast}` : ''} AS ${quoteName(name)}`;
  });
  return `SELECT ${items.join(', ')} FROM query(${quoteText(select.sql)})`;
}

/** DuckDB computes only a little ahead of what is pulled from here. `recast` is from `withCasts`. */
export async function* streamChunks(select: Select, recast?: string): AsyncGenerator<DuckDBDataChunk> {
  const { connection, statement, sql } = select;
  const result = await (recast ? connection.stream(recast) : statement.stream());
  yield* result;
  // A stream that fails ends just as a whole one does; only the result's type tells them apart.
  if (result.returnType === ResultReturnType.INVALID) throw await recoverFailure(connection, recast ?? sql);
}

/** The bindings drop the message of a failed stream. Computing every value again, keeping none, brings it back. */
async function recoverFailure(connection: DuckDBConnection, sql: string): Promise<ShenasError> {
  try {
    await connection.run('ROLLBACK; BEGIN TRANSACTION READ ONLY');
    await connection.run(`SELECT max(hash(COLUMNS(*))) FROM query(${quoteText(sql)})`);
  } catch (error) {
    return duckDbErrorToShenasError(error);
  }
  return new ShenasError('invalid', 'The query failed part of the way through its rows. Try it again.');
}

export function duckDbErrorToShenasError(error: unknown): ShenasError {
  if (error instanceof ShenasError) return error;
  // The line that DuckDB quotes may be of our wrapper, which the person never wrote.
  const message = messageOf(error).replace(/\s*\nLINE \d+:[^]*$/, '');
  if (message.startsWith('Out of Memory')) {
    return new ShenasError('limit', 'The query needs too much memory. Filter or aggregate its rows.', {
      cause: error,
    });
  }
  const isOurFault = /^(IO|INTERNAL|FATAL) Error/.test(message) || !/^[\w ]+ Error: /.test(message);
  return new ShenasError(isOurFault ? 'internal' : 'invalid', message, { cause: error });
}
