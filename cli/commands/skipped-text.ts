import type { Skipped } from '../../lib/sdk/runtime/skips.ts';
import { counted } from '../output.ts';

export function skippedToLines(skipped: Skipped[] = []): string[] {
  return skipped.map(({ reason, rows }) => `Skipped ${counted(rows, 'row')}: ${reason}.`);
}
