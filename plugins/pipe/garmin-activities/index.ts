import { defineFilePipe, type Row } from '@shenas/sdk';
import { decodeText, isPlainText, readRows, tableShape } from '@shenas/sdk/tables';
import { readActivities } from './activities.ts';
import { findLayout } from './layout.ts';

export default defineFilePipe<Row[]>({
  recognises({ head }) {
    const text = decodeText(head);
    const isTable = isPlainText(text) && !/^\s*[<{[]/.test(text);
    return isTable && findLayout(readRows(text, { sample: true })) ? 'yes' : 'no';
  },
  shapeOf: tableShape,
  buildClient: async (_credentials, context) => readActivities(await context.file.bytes(), context),
  resources: (activities) => [
    {
      name: 'activities',
      key: ['local_minute', 'occurrence'],
      columns: {
        local_minute: 'text',
        occurrence: 'integer',
        start_at: 'timestamp',
        date: 'date',
        type: 'text',
        sport: 'text',
        title: 'text',
        duration_s: 'float',
        distance_m: 'float',
      },
      async *rows() {
        yield activities;
      },
    },
  ],
});
