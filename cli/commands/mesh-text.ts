import type { Path, PeerStatus } from '../../lib/contracts/mesh.ts';
import { counted, shortId } from '../output.ts';

const pathNames: Record<Path, string> = { local: 'local network', punched: 'punched', relay: 'relay' };

const secondsByUnit = [
  ['day', 86_400],
  ['hour', 3_600],
  ['minute', 60],
] as const;

/** With the id, because a device picks its own name and two may share one. */
export function deviceToText({ id, name }: { id: string; name: string }): string {
  return `${name} (${shortId(id)})`;
}

export function pathToText(path: Path | null): string {
  return path ? pathNames[path] : 'no path';
}

export function durationToText(ms: number): string {
  const seconds = Math.max(0, Math.round(ms / 1000));
  const [unit, size] = secondsByUnit.find(([, length]) => seconds >= length) ?? ['second', 1];
  return counted(Math.round(seconds / size), unit);
}

export function lagToText({ behind, ahead, online }: PeerStatus): string {
  if (behind === null || ahead === null) return 'not known yet';
  const gaps = [
    ...(behind > 0 ? [`${counted(behind, 'event')} behind`] : []),
    ...(ahead > 0 ? [`${counted(ahead, 'event')} ahead`] : []),
  ];
  // What a peer has written since it went away is not known here.
  return gaps.join(', ') || (online ? 'up to date' : 'has all from here');
}
