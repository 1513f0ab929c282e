import { defineFilePipe, InputError, type FileContext, type Resource, type Row } from '@shenas/sdk';
import { decodeText } from '@shenas/sdk/tables';
import { csvEntries, jsonEntries } from './entry.ts';
import { findLayout, isCompanion, isUnnamedSeries } from './recognise.ts';
import { tables, type Table } from './tables.ts';

async function readFile(context: FileContext): Promise<{ table: Table; rows: Row[] }> {
  const text = decodeText(await context.file.bytes());
  const layout = findLayout(context.file.name, text);
  if (!layout) {
    throw isUnnamedSeries(text)
      ? new InputError(
          "Fitbit writes steps, distance and calories alike, and only the file's name tells them apart",
          'If these are steps, name the file like steps-2025-03-01.json',
        )
      : new InputError(
          "It holds none of Fitbit's steps, sleep, resting heart rate, HRV, weight or exercises",
          'Import the whole export, as its zip or folder',
        );
  }
  const entries = 'headings' in layout ? csvEntries(text, layout.headings) : jsonEntries(text);
  return {
    table: layout.table,
    rows: entries.map((entry) => layout.read(entry, context)).filter((row) => row !== undefined),
  };
}

export default defineFilePipe({
  recognises({ name, head }) {
    const text = decodeText(head);
    if (findLayout(name, text)) return 'yes';
    if (isCompanion(name, text)) return 'companion';
    return isUnnamedSeries(text) ? 'yes' : 'no';
  },
  buildClient: (_credentials, context) => readFile(context),
  resources: (found) =>
    tables.map((table): Resource => ({
      ...table,
      async *rows() {
        if (table === found.table) yield found.rows;
      },
    })),
});
