import { defineFilePipe, InputError, type FileContext, type Row } from '@shenas/sdk';
import { decodeText, encodingDoubts, isPlainText, readRows, tableShape } from '@shenas/sdk/tables';
import { readActivities } from './activities.ts';
import { isCompanion } from './companions.ts';
import { findLayout } from './layout.ts';

async function readFile(context: FileContext): Promise<Row[]> {
  const bytes = await context.file.bytes();
  const text = decodeText(bytes);
  const layout = findLayout(readRows(text));
  if (!layout) {
    throw new InputError(
      "The file lacks the header of Strava's activities.csv",
      'Import the export as Strava sent it',
    );
  }
  for (const doubt of encodingDoubts(bytes, text)) context.note(doubt);
  const activities = readActivities(layout, context);
  if (activities.length === 0) context.note('The file lists no activities.');
  return activities;
}

export default defineFilePipe({
  recognises({ name, folders, head }) {
    const text = decodeText(head);
    const mayBeTable = isPlainText(text) && !/^\s*[<{[]/.test(text);
    if (mayBeTable && findLayout(readRows(text, { sample: true }))) return 'yes';
    return isCompanion(name, text, folders) ? 'companion' : 'no';
  },
  shapeOf: tableShape,
  buildClient: (_credentials, context) => readFile(context),
  resources: (activities) => [
    {
      name: 'activities',
      key: ['id'],
      columns: {
        id: 'text',
        name: 'text',
        sport: 'text',
        label: 'text',
        start_at: 'timestamp',
        date: 'date',
        elapsed_s: 'float',
        moving_s: 'float',
        distance_m: 'float',
        track_file: 'text',
      },
      async *rows() {
        if (activities.length > 0) yield activities;
      },
    },
  ],
});
