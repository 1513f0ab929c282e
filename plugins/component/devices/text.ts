import { countOf } from '@shenas/sdk/browser';
import type { Path, Peer } from './answers.ts';

const pathNames: Record<Path, string> = {
  local: 'Local network',
  punched: 'Direct, through NAT',
  relay: 'Relay',
};

export function shortId(id: string): string {
  return id.slice(0, 8);
}

export function pathToText(path: Path | null): string {
  return path ? pathNames[path] : 'No path';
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
