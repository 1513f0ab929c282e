import { defineFilePipe } from '@shenas/sdk';
import { ExportReader } from './export-reader.ts';
import { recognise } from './recognise.ts';
import { recordTable, workoutTable } from './tables.ts';

export default defineFilePipe<ExportReader>({
  recognises: recognise,
  buildClient: (_credentials, context) => new ExportReader(context),
  resources: (reader) => [
    { ...recordTable, rows: () => reader.records() },
    { ...workoutTable, rows: () => reader.workouts() },
  ],
});
