import { defineFilePipe, type Row } from '@shenas/sdk';
import { decodeText, isPlainText, readRows, tableShape } from '@shenas/sdk/tables';
import { readEntries } from './entries.ts';
import { layoutFromHeader } from './layout.ts';

export default defineFilePipe<Row[]>({
  recognises({ head }) {
    const text = decodeText(head);
    if (!isPlainText(text) || /^\s*[<{[]/.test(text)) return 'no';
    const firstRows = readRows(text, { sample: true }).slice(0, 10);
    return firstRows.some(({ cells }) => layoutFromHeader(cells)) ? 'yes' : 'no';
  },
  shapeOf: tableShape,
  buildClient: async (_credentials, context) => readEntries(await context.file.bytes(), context),
  resources: (entries) => [
    {
      name: 'entries',
      // The mood and the note stay out of the key, so that an edited entry replaces itself.
      key: ['date', 'time', 'occurrence'],
      mode: 'merge',
      columns: {
        date: 'date',
        time: 'text',
        occurrence: 'integer',
        mood_name: 'text',
        mood: 'float',
        activities: 'list',
        title: 'text',
        note: 'text',
        scales: 'text',
      },
      async *rows() {
        yield entries;
      },
    },
  ],
});
