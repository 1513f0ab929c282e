import { countOf } from '@shenas/sdk/browser';
import type { Path, Peer } from './answers.ts';

const pathNames: Record<Path, string> = {
  local: 'Local network',
  punched: 'Direct, through NAT',
  relay: 'Relay',
};

const secondsByUnit = [
  ['day', 86_400],
  ['hour', 3_600],
  ['minute', 60],
] as const;

export function shortId(id: string): string {
  return id.slice(0, 8);
}

export function pathToText(path: Path | null): string {
  return path ? pathNames[path] : 'No path';
}

export function instantToAge(instant: string): string {
  const seconds = (Date.now() - Date.parse(instant)) / 1000;
  const found = secondsByUnit.find(([, size]) => seconds >= size);
  return found ? `${countOf(Math.floor(seconds / found[1]), found[0])} ago` : 'Just now';
}

export function instantToText(instant: string): string {
  return new Date(instant).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' });
}

export function lagToText({ behind, ahead, online }: Peer): string {
  if (behind === null || ahead === null) return 'Not known yet';
  const gaps = [
    ...(behind > 0 ? [`${countOf(behind, 'event')} behind`] : []),
    ...(ahead > 0 ? [`${countOf(ahead, 'event')} ahead`] : []),
  ];
  // What a peer has written since it went away is not known here.
  return gaps.join(', ') || (online ? 'Up to date' : 'Has all from here');
}

export function valueToText(value: unknown): string {
  if (value === null || value === undefined) return '(none)';
  return typeof value === 'string' && value !== '' ? value : JSON.stringify(value);
}
