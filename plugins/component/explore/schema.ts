import { linkToQuery, whenOpen, type Host } from '@shenas/sdk/browser';
import { html, type TemplateResult } from 'lit';

export interface Table {
  schema: string;
  name: string;
  columns: { name: string; type: string }[];
}

const meaningBySchema = {
  metrics: 'Your data, with overlaps counted once',
  canonical: "Every source's rows, in common shapes",
  raw: 'What each source said',
  config: 'Your settings',
};

export async function loadTables(host: Host): Promise<Table[]> {
  const rows = await host.query<{ schema: string; name: string; names: string[]; types: string[] }>(`
    SELECT table_schema AS schema, table_name AS name,
      list(column_name ORDER BY ordinal_position) AS names, list(data_type ORDER BY ordinal_position) AS types
    FROM information_schema.columns WHERE table_schema IN ('${Object.keys(meaningBySchema).join("', '")}')
    GROUP BY ALL ORDER BY ALL`);
  return rows.map(({ schema, name, names, types }) => ({
    schema,
    name,
    columns: names.map((column, index) => ({ name: column, type: shortType(types[index] ?? '') })),
  }));
}

function shortType(type: string): string {
  return type
    .replace('VARCHAR', 'text')
    .replace(' WITH TIME ZONE', 'tz')
    .replace(/\(.*\)/, '')
    .toLowerCase();
}

export function renderSchema(tables: Table[], insert: (column: string) => void): TemplateResult[] {
  return Object.entries(meaningBySchema).map(([schema, meaning]) => {
    const own = tables.filter((table) => table.schema === schema);
    return html`<details class="schema" ?open=${schema === 'metrics'} ?hidden=${own.length === 0}>
      <summary>${schema}</summary>
      <p class="muted">${meaning}</p>
      ${own.map(
        (table) =>
          html`<details>
            <summary>${table.name}</summary>
            ${whenOpen(() => renderColumns(table, insert))}
          </details>`,
      )}
    </details>`;
  });
}

function renderColumns({ schema, name, columns }: Table, insert: (column: string) => void): TemplateResult {
  const newestFirst = columns.some((column) => column.name === 'date') ? '\nORDER BY date DESC' : '';
  return html`<ul>
    <li>
      <a href=${linkToQuery(`SELECT *\nFROM ${schema}.${name}${newestFirst}\nLIMIT 1000`)}>Show its rows</a>
    </li>
    ${columns.map(
      (column) =>
        html`<li>
          <button class="quiet" title="Write it into the query" @click=${() => insert(column.name)}>
            ${column.name}
          </button>
          <span>${column.type}</span>
        </li>`,
    )}
  </ul>`;
}
