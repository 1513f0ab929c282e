/**
 * Decides whether SQL from a person or a plugin may run. The database may itself read the staging and log
 * folders, so DuckDB's settings are not enough: every table that the parsed statement names is checked.
 */
import type { DuckDBConnection } from '@duckdb/node-api';
import { z } from 'zod';
import { ShenasError } from '../../../lib/errors.ts';

type SyntaxNode = Record<string, unknown>;

const readableSchemas = ['metrics', 'raw', 'canonical', 'config', 'information_schema'];
const allowedTableFunctions = ['range', 'generate_series', 'unnest', 'repeat', 'json_each', 'json_tree'];
/** `json_serialize_plan` binds the SQL in its argument, which opens the files that it names. */
const refusedFunctions = ['json_serialize_plan', 'write_log', 'sleep_ms', 'pg_sleep', 'nextval'];
/** DuckDB takes a table that does not exist, such as `raw.csv`, for a file of that name. */
const fileExtension = /^(csv|tsv|json|jsonl|ndjson|parquet|db|ddb|duckdb|sqlite|xlsx|avro|gz|zst)$/;
const pathCharacter = /[./\\?*]/;
const readsNoFile = 'A query can read no file: bring it in with `shenasctl import`.';
const listTables = 'List the tables with: SELECT table_schema, table_name FROM information_schema.tables';

const parseOutcome = z.discriminatedUnion('error', [
  z.object({ error: z.literal(false), statements: z.array(z.unknown()) }),
  z.object({ error: z.literal(true), error_type: z.string(), error_message: z.string() }),
]);
const withClause = z.object({ map: z.array(z.object({ key: z.string(), value: z.unknown() })).default([]) });

export async function assertSingleSelect(connection: DuckDBConnection, sql: string): Promise<void> {
  // DuckDB would stop reading at it, and run something else than what was checked.
  if (sql.includes('\0')) refuse('The SQL holds a NUL character. Remove it, or write chr(0).');
  const reader = await connection.runAndReadAll(
    'SELECT json_serialize_sql($1::VARCHAR, skip_null := true, skip_empty := true)',
    [sql],
  );
  const outcome = parseOutcome.parse(JSON.parse(quoteNonFiniteNumbers(String(reader.value(0, 0)))));
  if (outcome.error && outcome.error_type === 'parser') {
    refuse(`The SQL cannot be parsed: ${outcome.error_message}. Correct it and try again.`);
  }
  if (outcome.error) {
    const pivotHint = /\bpivot\b/i.test(sql) ? ' A PIVOT must list its values: ON metric IN (...).' : '';
    refuse(`Queries are read-only: only a single SELECT is allowed.${pivotHint}`);
  }
  if (outcome.statements.length !== 1) {
    refuse(`The SQL holds ${outcome.statements.length} statements. Give a single SELECT.`);
  }
  checkTree(outcome.statements, new Set());
}

/** DuckDB writes a constant such as 1e999 as a bare word, which is not JSON. */
function quoteNonFiniteNumbers(json: string): string {
  return json.replace(/("value":)(-?Infinity|NaN)(?=[,}])/g, '$1"$2"');
}

/** `namedQueries` are the names of the WITH clauses that can be seen from this place. */
function checkTree(tree: unknown, namedQueries: ReadonlySet<string>): void {
  if (Array.isArray(tree)) return tree.forEach((item) => checkTree(item, namedQueries));
  if (!isNode(tree)) return;
  const { cte_map: clause, ...node } = tree;
  let visible = namedQueries;
  for (const { key, value } of clause ? withClause.parse(clause).map : []) {
    checkTree(value, visible);
    visible = new Set(visible).add(foldCase(key));
  }
  checkNode(node, visible);
  for (const [field, child] of Object.entries(node)) {
    const seesItself = node.type === 'RECURSIVE_CTE_NODE' && field === 'right';
    checkTree(child, seesItself ? new Set(visible).add(foldCase(node.cte_name)) : visible);
  }
}

function checkNode(node: SyntaxNode, namedQueries: ReadonlySet<string>): void {
  if (node.type === 'BASE_TABLE') checkTable(node, namedQueries);
  if (node.type === 'TABLE_FUNCTION') checkTableFunction(isNode(node.function) ? node.function : {});
  if (node.type === 'SHOW_REF' && !node.query) refuse(`SHOW is not available. ${listTables}`);
  if (node.class === 'PARAMETER') refuse('A query takes no parameters. Write the value in the SQL.');
  if (refusedFunctions.includes(foldCase(node.function_name))) {
    refuse(`The function ${foldCase(node.function_name)} is not allowed in a query. Leave it out.`);
  }
}

function checkTable(node: SyntaxNode, namedQueries: ReadonlySet<string>): void {
  const schema = foldCase(node.schema_name);
  const table = foldCase(node.table_name);
  const name = [node.catalog_name, node.schema_name, node.table_name].filter(Boolean).join('.');
  if (pathCharacter.test(table) || (schema && fileExtension.test(table))) {
    refuse(`"${name}" names a file. ${readsNoFile}`);
  }
  const isReadable = schema ? readableSchemas.includes(schema) : namedQueries.has(table);
  if (node.catalog_name || !isReadable) {
    const schemas = readableSchemas.join(', ');
    refuse(
      `There is no table "${name}" to query. Name it with its schema (${schemas}), as in metrics.daily. ${listTables}`,
    );
  }
}

function checkTableFunction(call: SyntaxNode): void {
  const name = foldCase(call.function_name);
  if (allowedTableFunctions.includes(name)) return;
  refuse(
    `The table function ${name} is not allowed, only ${allowedTableFunctions.join(', ')}. ${readsNoFile}`,
  );
}

/** Only ASCII, as DuckDB does: a name must not match here and miss there. */
function foldCase(name: unknown): string {
  return typeof name === 'string' ? name.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : '';
}

function isNode(value: unknown): value is SyntaxNode {
  return typeof value === 'object' && value !== null;
}

function refuse(message: string): never {
  throw new ShenasError('invalid', message);
}
