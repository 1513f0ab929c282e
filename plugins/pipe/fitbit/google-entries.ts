import type { FileContext } from '@shenas/sdk';
import type { Entry } from './entry.ts';

export function withoutDeleted(entries: Entry[], { skip }: FileContext): Entry[] {
  const kept = entries.filter((entry) => /^(\w*UNSPECIFIED)?$/.test(entry.text('deletion reason') ?? ''));
  skip('deleted in the app', entries.length - kept.length);
  return kept;
}

/** Google lists a night once for each version of its algorithm. The person's own entry stays, else the newest. */
export function latestVersions(entries: Entry[], context: FileContext): Entry[] {
  const logs = withoutDeleted(entries, context)
    .map((entry) => ({
      entry,
      start: entry.time('sleep start'),
      end: entry.time('sleep end'),
      rank: rankOf(entry),
    }))
    .toSorted((a, b) => a.start - b.start);
  const nights: (typeof logs)[] = [];
  let end = -Infinity;
  for (const log of logs) {
    if (log.start >= end) nights.push([]);
    nights.at(-1)?.push(log);
    end = Math.max(end, log.end);
  }
  const kept = nights.flatMap((night) => {
    const best = night.reduce((highest, { rank }) => Math.max(highest, rank), 0);
    return night.filter(({ rank }) => rank === best).map(({ entry }) => entry);
  });
  context.skip('an earlier version of a sleep', logs.length - kept.length);
  return kept;
}

function rankOf(entry: Entry): number {
  if (entry.text('data source') === 'MANUAL') return Infinity;
  return Number(/\d+$/.exec(entry.text('algorithm version')?.slice(-9) ?? '')?.[0] ?? 0);
}
