import { defineFilePipe, InputError, type FileContext, type Resource, type Row } from '@shenas/sdk';
import { decodeText } from '@shenas/sdk/tables';
import { isCompanion } from './companions.ts';
import { csvEntries } from './csv-entries.ts';
import { jsonEntries } from './entry.ts';
import { findLayout, isUnnamedSeries } from './recognise.ts';
import { isReport, readReport } from './report.ts';
import { tables, type Table } from './tables.ts';

async function readFile(context: FileContext): Promise<Map<Table, Row[]>> {
  const text = decodeText(await context.file.bytes());
  if (isReport(text)) return readReport(text, context);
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
  const all = 'headings' in layout ? csvEntries(text, layout.headings, context) : jsonEntries(text);
  const entries = layout.select?.(all, context) ?? all;
  const rows = entries.map((entry) => layout.read(entry, context)).filter((row) => row !== undefined);
  context.skip('zero, or no reading', entries.length - rows.length);
  return new Map([[layout.table, rows]]);
}

export default defineFilePipe({
  recognises({ name, folders, head }) {
    const text = decodeText(head);
    if (findLayout(name, text) || isReport(text)) return 'yes';
    if (isCompanion(name, text, folders)) return 'companion';
    return isUnnamedSeries(text) ? 'yes' : 'no';
  },
  buildClient: (_credentials, context) => readFile(context),
  resources: (found) =>
    tables.map((table): Resource => ({
      ...table,
      async *rows() {
        const rows = found.get(table);
        if (rows) yield rows;
      },
    })),
});
