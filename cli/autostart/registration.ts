/** A home's entry among what the system starts at login. Changing it starts and stops nothing. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { z } from 'zod';
import { writeFileDurably } from '../../lib/durable-file.ts';
import { ShenasError } from '../../lib/errors.ts';
import { defaultHomeFolder, type Home } from '../../lib/home.ts';
import { serving } from '../../lib/serving.ts';
import { systemFolders } from '../../lib/system-folders.ts';
import { launchdAgent, systemdUnit, type Launch } from './units.ts';

const record = z.object({
  format: z.literal(1),
  program: z.array(z.string()),
  port: z.int().optional(),
  serving,
  env: z.record(z.string(), z.string()),
});

export const usesLaunchd = process.platform === 'darwin';

const recordFile = (home: Home): string => join(home.state, 'autostart.json');

export function unitFile({ root }: Home): string {
  const suffix =
    root === defaultHomeFolder() ? '' : `-${createHash('sha256').update(root).digest('hex').slice(0, 8)}`;
  return join(
    systemFolders().autostart,
    usesLaunchd ? `app.shenas${suffix}.plist` : `shenas${suffix}.service`,
  );
}

/** Undefined while it is off, or where the home has lost its record. */
export function readLaunch(home: Home): Launch | undefined {
  try {
    return existsSync(unitFile(home))
      ? record.parse(JSON.parse(readFileSync(recordFile(home), 'utf8')))
      : undefined;
  } catch {
    return undefined;
  }
}

export function register(home: Home, launch: Launch): void {
  const file = unitFile(home);
  const before = existsSync(file) && readFileSync(file);
  const errorLog = join(home.serviceLogs, 'autostart.log');
  mkdirSync(dirname(file), { recursive: true });
  writeFileDurably(
    file,
    usesLaunchd ? launchdAgent(launch, basename(file, '.plist'), errorLog) : systemdUnit(launch),
  );
  // launchd reads its folder at login.
  const refusal = usesLaunchd ? undefined : systemctl('enable', basename(file));
  if (refusal === undefined)
    return writeFileDurably(recordFile(home), JSON.stringify({ format: 1, ...launch }));
  if (before) writeFileDurably(file, before);
  else rmSync(file);
  const cure =
    'Run this from a login of your own, not under su or sudo. Without systemd, have your system run `shenasctl up`.';
  throw new ShenasError('unavailable', `systemd did not take the unit (${refusal}). ${cure}`);
}

/** Whether it was on. The files go by hand, so that this works where systemd cannot be reached. */
export function unregister(home: Home): boolean {
  const file = unitFile(home);
  const wasOn = existsSync(file);
  const link = join(dirname(file), 'default.target.wants', basename(file));
  for (const path of [link, file, recordFile(home)]) rmSync(path, { force: true });
  if (wasOn && !usesLaunchd) systemctl('daemon-reload');
  return wasOn;
}

/** Why it failed, if it did. */
function systemctl(...args: string[]): string | undefined {
  const { status, error, stderr } = spawnSync('systemctl', ['--user', ...args], { encoding: 'utf8' });
  return status === 0 ? undefined : (error?.message ?? stderr.trim().split('\n')[0] ?? '');
}
