import { defineFilePipe, type FileContext, type Resource, type Row } from '@shenas/sdk';
import { Calendar } from './calendar.ts';
import { readings } from './readings.ts';
import { recognise } from './recognise.ts';
import { readRecordings } from './recording.ts';
import { isAsleep, sleepStages } from './sleep.ts';
import { steps } from './steps.ts';
import type { Table } from './table.ts';
import { tracks } from './tracks.ts';
import { workouts } from './workouts.ts';

const tables = [workouts, steps, readings, sleepStages, tracks];

/** The whole file is read before any row is given, so a fault at its end leaves nothing half written. */
async function readFile(context: FileContext): Promise<Map<Table, Row[]>> {
  const { options, skip } = context;
  const notes = new Set<string>();
  const note = (message: string): void => void notes.add(message);
  const sources = readRecordings(await context.file.bytes()).map((recording) => ({
    recording,
    calendar: new Calendar(recording, { options, note, skip }),
    note,
    skip,
  }));
  const rowsByTable = new Map(
    tables.map((table) => [table, sources.flatMap((source) => [...table.read(source)])]),
  );

  if (rowsByTable.values().every((rows) => rows.length === 0)) {
    note('The file holds no workout, steps, sleep, resting heart rate or weight.');
  }
  const stages = rowsByTable.get(sleepStages) ?? [];
  if (stages.length > 0 && !stages.some(isAsleep)) {
    note('The file holds no light, deep or REM sleep, so it adds no night.');
  }
  for (const message of notes) context.note(message);
  return rowsByTable;
}

export default defineFilePipe({
  recognises: recognise,
  buildClient: (_credentials, context) => readFile(context),
  resources: (rowsByTable) =>
    [...rowsByTable].map(([{ name, key, columns }, rows]): Resource => ({
      name,
      key,
      columns,
      mode: 'merge',
      async *rows() {
        if (rows.length > 0) yield rows;
      },
    })),
});
