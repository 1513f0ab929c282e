import { countOf } from '@shenas/sdk/browser';
import type { Skipped, SyncRun } from './answers.ts';

export function sumOf<Key extends string>(rows: Record<Key, number>[], key: Key): number {
  return rows.reduce((sum, row) => sum + row[key], 0);
}

/** `3 rows added, 1 skipped`. Empty when every count is 0. */
export function countsToText(rowsByVerb: Record<string, number>): string {
  return Object.entries(rowsByVerb)
    .filter(([, rows]) => rows > 0)
    .map(([verb, rows], index) => `${index === 0 ? countOf(rows, 'row') : rows.toLocaleString()} ${verb}`)
    .join(', ');
}

export function runToCounts({ resources, skipped = [] }: Pick<SyncRun, 'resources' | 'skipped'>): string {
  return countsToText({
    added: sumOf(resources, 'added'),
    changed: sumOf(resources, 'changed'),
    deleted: sumOf(resources, 'deleted'),
    skipped: sumOf(skipped, 'rows'),
  });
}

export function skippedToLines(skipped: Skipped = []): string[] {
  return skipped.map(({ reason, rows }) => `Skipped ${countOf(rows, 'row')}: ${reason}.`);
}

export function minutesToEvery(minutes: number): string {
  const [unit, size] =
    minutes % 1440 === 0 ? ['day', 1440] : minutes % 60 === 0 ? ['hour', 60] : ['minute', 1];
  return `Every ${minutes === size ? unit : countOf(minutes / size, unit)}`;
}
