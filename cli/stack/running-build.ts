/** Which build of shenas a home's processes run, so that an upgrade under them is noticed. */
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import type { Home } from '../../lib/home.ts';
import { builtInRoot, currentBuild } from '../../lib/packages/built-in.ts';
import { hasSources, projectRoot } from '../../lib/project.ts';

const record = z.object({ format: z.literal(1), root: z.string(), build: z.string() });

const recordFile = (home: Home): string => join(home.run, 'build.json');

/** The programs, and the built-in plugins that they install. */
function thisBuild(): string {
  const programs = readFileSync(join(projectRoot, 'dist', 'app', 'build'), 'utf8');
  return `${programs} ${basename(currentBuild(builtInRoot)?.folder ?? '')}`;
}

function readRecord(home: Home): z.infer<typeof record> | null {
  try {
    return record.parse(JSON.parse(readFileSync(recordFile(home), 'utf8')));
  } catch {
    return null;
  }
}

export function recordBuild(home: Home): void {
  writeFileDurably(recordFile(home), JSON.stringify({ format: 1, root: projectRoot, build: thisBuild() }));
}

/** Releases that kept no record count as another build. */
export function runsAnotherBuild(home: Home): boolean {
  return readRecord(home)?.build !== thisBuild();
}

/**
 * The files that the running processes would load are gone, or the processes are of a release that kept no record and
 * lacks actions that commands now call. Otherwise, in a checkout, only `up` restarts.
 */
export function needsRestart(home: Home): boolean {
  const running = readRecord(home);
  return running === null || (!hasSources && running.root === projectRoot && runsAnotherBuild(home));
}
