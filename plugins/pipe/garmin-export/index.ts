import { defineFilePipe, InputError, type FileContext, type Resource, type Row } from '@shenas/sdk';
import { decodeText } from '@shenas/sdk/tables';
import { parseEntries } from './entry.ts';
import { isCompanion, tableOf } from './recognise.ts';
import { activities, tables, type Table } from './tables.ts';

async function readFile(context: FileContext): Promise<{ table: Table; rows: Row[] }> {
  const text = decodeText(await context.file.bytes());
  const table = tableOf(context.file.name, text);
  if (!table) {
    throw new InputError(
      "It holds none of Garmin's daily summaries, sleep, activities, weight or HRV",
      'Import the whole export, as its zip or folder',
    );
  }
  const entries = parseEntries(text).flatMap((entry) =>
    table === activities ? entry.list('summarizedActivitiesExport') : [entry],
  );
  const rows = entries.map((entry) => table.read(entry, context)).filter((row) => row !== undefined);
  context.skip(`no ${table.subject}`, entries.length - rows.length);
  return { table, rows };
}

export default defineFilePipe({
  recognises({ name, folders, head }) {
    const text = decodeText(head);
    if (tableOf(name, text)) return 'yes';
    return isCompanion(name, text, folders) ? 'companion' : 'no';
  },
  buildClient: (_credentials, context) => readFile(context),
  resources: (found) =>
    tables.map(({ name, key, columns }): Resource => ({
      name,
      key,
      columns,
      async *rows() {
        if (name === found.table.name) yield found.rows;
      },
    })),
});
