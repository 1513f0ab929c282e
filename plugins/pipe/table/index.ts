import { defineFilePipe, type Row } from '@shenas/sdk';
import { isSealedWorkbook, isWorkbook, sampleSheets, tableShape } from '@shenas/sdk/tables';
import { hasDaysAcross } from './across.ts';
import { readDays } from './days.ts';
import { looksLikeDatedTable } from './layout.ts';

export default defineFilePipe<Row[]>({
  recognises({ head }) {
    // No other pipe wanted this workbook, and reading it says best what it lacks.
    if (isWorkbook(head) || isSealedWorkbook(head)) return 'yes';
    return sampleSheets(head).some(({ rows }) => looksLikeDatedTable(rows) || hasDaysAcross(rows))
      ? 'yes'
      : 'no';
  },
  shapeOf: tableShape,
  buildClient: async (_credentials, context) => readDays(await context.file.bytes(), context),
  resources: (days) => [
    {
      // A row is a whole day of one table, so that a cell cleared in the sheet is cleared here too.
      name: 'days',
      key: ['header', 'date'],
      mode: 'merge',
      columns: { header: 'text', date: 'date', readings: 'text' },
      async *rows() {
        yield days;
      },
    },
  ],
});
