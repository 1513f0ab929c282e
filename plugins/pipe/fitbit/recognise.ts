import { isPlainText, readRows } from '@shenas/sdk/tables';
import { csvLayouts } from './csv-layouts.ts';
import { hasHeadings } from './entry.ts';
import { jsonLayouts, series } from './json-layouts.ts';
import type { CsvLayout, JsonLayout } from './layout.ts';

const listOfObjects = /^\s*\[\s*\{/;
const datedJson = /^[a-z][a-z_0-9]*-\d{4}-\d\d-\d\d\.json$/;
const companionNames = [
  /^(steps|sleep|weight|resting_heart_rate|height|swim_lengths_data)-\d{4}-\d\d-\d\d\.json$/,
  /^(exercise-\d+|food_logs-\d+|water_logs-\d+|badge)\.json$/,
  /^(estimated_oxygen_variation-[\d-]+|sleep_score|Stress Score|Sleep Profile)\.csv$/,
  /^(Active Zone Minutes|(Daily|Minute) SpO2|(Computed|Device|Wrist) Temperature) - [\d-]+\.csv$/,
  /^(Heart Rate Variability \w+|(Daily )?Respiratory Rate Summary|Daily Readiness [\w ]+) - [\d()-]+\.csv$/,
  /^User(Sleep|Activity|Demographic|Device|Legacy|MBD|Profile|Sensor|AppSetting)\w*_\d{4}-\d\d-\d\d\.csv$/,
];
const companionStarts = [
  /^timestamp,[^\n]*,data source\n/,
  /^id,full_name,[^\n]*stride_length_walking/,
  /^Time Series Data Export\n/,
];

export function findLayout(name: string, text: string): JsonLayout | CsvLayout | undefined {
  const fitsName = (layout: JsonLayout | CsvLayout): boolean => layout.name?.test(name) ?? true;
  const start = text.slice(0, 65_536);
  if (listOfObjects.test(start)) {
    return jsonLayouts.find(
      (layout) => fitsName(layout) && layout.fields.every((field) => field.test(start)),
    );
  }
  if (!/timestamp|(sleep|exercise).id/i.test(start) || /^\s*[<{[]/.test(start) || !isPlainText(start)) {
    return undefined;
  }
  const top = readRows(start, { sample: true }).slice(0, 10);
  return csvLayouts.find(
    (layout) => fitsName(layout) && top.some(({ cells }) => hasHeadings(cells, layout.headings)),
  );
}

export function isUnnamedSeries(text: string): boolean {
  return listOfObjects.test(text) && series.test(text) && /"value"\s*:\s*"\d/.test(text);
}

export function isCompanion(name: string, text: string): boolean {
  if (datedJson.test(name) && series.test(text)) return true;
  if (companionStarts.some((pattern) => pattern.test(text))) return true;
  // A file of ours that has entries but not the known fields must be reported, not passed over.
  const isUnread =
    /^(steps|sleep|weight|resting_heart_rate|exercise)-/.test(name) && !/^\s*\[\s*\]\s*$/.test(text);
  return !isUnread && companionNames.some((pattern) => pattern.test(name));
}
