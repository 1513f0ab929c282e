import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sdkFolder } from '../../lib/project.ts';

/** The file of each of the SDK's entry points, under both of its names. An author installs neither. */
export function readSdkEntries(): Map<string, string> {
  const sdk: { exports: Record<string, string> } = JSON.parse(
    readFileSync(join(sdkFolder, 'package.json'), 'utf8'),
  );
  return new Map(
    ['@shenas/sdk', 'shenas/sdk'].flatMap((name) =>
      Object.entries(sdk.exports).map(
        ([entry, file]) => [name + entry.slice(1), join(sdkFolder, file)] as const,
      ),
    ),
  );
}
