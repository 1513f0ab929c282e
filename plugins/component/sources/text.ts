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

/** `network: a` and `network: b` as `network: a, b`. */
export function permissionsToLines(permissions: string[]): string[] {
  const groups = Map.groupBy(permissions, (permission) => /^[^:]+: /.exec(permission)?.[0] ?? permission);
  return Array.from(groups, ([lead, all]) => lead + all.map((one) => one.slice(lead.length)).join(', '));
}

/** An error starts with its file's path, of which the page has shown `known` already. */
export function withoutLead(error: string, known: string): string {
  return error.startsWith(known) ? error.slice(known.length).replace(/^[/\\]/, '') : error;
}

export function minutesToEvery(minutes: number): string {
  if (minutes % 60 !== 0) return `Every ${minutes} min`;
  const [unit, size] = minutes % 1440 === 0 ? ['day', 1440] : ['hour', 60];
  return `Every ${minutes === size ? unit : countOf(minutes / size, unit)}`;
}
