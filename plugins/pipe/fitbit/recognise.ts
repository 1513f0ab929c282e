import { isPlainText, readRows } from '@shenas/sdk/tables';
import { hasHeadings } from './csv-entries.ts';
import { csvLayouts } from './csv-layouts.ts';
import { jsonLayouts, series } from './json-layouts.ts';
import type { CsvLayout, JsonLayout } from './layout.ts';

const listOfObjects = /^\s*\[\s*\{/;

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
  return csvLayouts.find((layout) => fitsName(layout) && top.some(({ cells }) => fitsHeader(cells, layout)));
}

function fitsHeader(cells: string[], { headings, without = [] }: CsvLayout): boolean {
  return hasHeadings(cells, headings) && !without.some((heading) => hasHeadings(cells, [heading]));
}

export function isUnnamedSeries(text: string): boolean {
  return listOfObjects.test(text) && series.test(text) && /"value"\s*:\s*"\d/.test(text);
}
