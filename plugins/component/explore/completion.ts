import type { Completion, CompletionContext, CompletionResult } from '@codemirror/autocomplete';
import { PostgreSQL, SQLDialect, sql, type SQLNamespace } from '@codemirror/lang-sql';
import { syntaxTree } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import type { Table } from './schema.ts';

// PostgreSQL's own list would colour and offer `value`, `source` and hundreds more.
const keywords = `all and anti as asc asof between by case cast cross desc describe distinct else end except exclude
  exists false filter first following from full group having ilike in inner intersect interval is join lateral last left
  like limit not null nulls offset on or order outer over partition pivot preceding qualify range recursive right rows
  select semi summarize then true unbounded union unpivot using values when where window with`;
const functions = `abs any_value arg_max arg_min avg coalesce contains corr count current_date date_diff date_trunc
  dayname generate_series greatest isodow lag lead least length list lower max median min nullif quantile_cont rank
  regexp_matches round row_number stddev strftime string_agg sum unnest upper`;
/** Words that cannot stand bare as a column's name. */
const reserved = new Set(
  `${keywords} any array both check column constraint create default do fetch for foreign into leading only primary
  references show some table to trailing unique`.split(/\s+/),
);

const dialect = SQLDialect.define({
  ...PostgreSQL.spec,
  keywords: keywords.replaceAll(/\s+/g, ' '),
  types: 'bigint boolean decimal double integer timestamp timestamptz varchar',
  builtin: '',
  caseInsensitiveIdentifiers: true,
});

export function columnToSql(name: string): string {
  return /^[a-z_]\w*$/.test(name) && !reserved.has(name) ? name : `"${name.replaceAll('"', '""')}"`;
}

/** DuckDB's SQL, completed from the person's own tables. */
export function sqlFor(tables: Table[]): Extension {
  const schema: Record<string, Record<string, SQLNamespace>> = {};
  for (const table of tables) (schema[table.schema] ??= {})[table.name] = columnCompletions(table);
  return [
    sql({ dialect, schema, upperCaseKeywords: true }),
    dialect.language.data.of({
      autocomplete: (context: CompletionContext) => completeBareName(context, tables),
    }),
  ];
}

function columnCompletions({ columns }: Table): Completion[] {
  return columns.map(({ name, type }) => ({ label: name, apply: columnToSql(name), detail: type, boost: 2 }));
}

/** The library offers a column only after its table's name and a dot. */
function completeBareName(context: CompletionContext, tables: Table[]): CompletionResult | null {
  const word = context.matchBefore(/[\w.]*/);
  const { name: node } = syntaxTree(context.state).resolveInner(context.pos, -1);
  if (!word || word.text.includes('.') || /String|Comment|Quoted/.test(node)) return null;
  if (!word.text && !context.explicit) return null;
  const named = new Set(
    context.state.doc
      .toString()
      .toLowerCase()
      .match(/\w+\.\w+/g),
  );
  const isTableDue = /\b(from|join)\s+$/i.test(context.state.sliceDoc(0, word.from));
  const options: Completion[] = isTableDue
    ? tables.map(({ schema, name }) => ({ label: `${schema}.${name}`, boost: schema === 'metrics' ? 3 : 1 }))
    : [
        ...tables.filter(({ schema, name }) => named.has(`${schema}.${name}`)).flatMap(columnCompletions),
        ...functions.split(/\s+/).map((label) => ({ label, detail: 'function' })),
      ];
  return { from: word.from, options, validFor: /^\w*$/ };
}
