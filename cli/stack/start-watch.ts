import { setTimeout as sleep } from 'node:timers/promises';
import { ShenasError } from '../../lib/errors.ts';
import { startFailedExitCode } from '../../lib/service.ts';
import { parseLogLine } from '../../lib/log-lines.ts';
import type { ProcessName, Supervisor } from './supervisor.ts';
import { waitUntil } from './wait.ts';

export type AwaitReady = (name: ProcessName, isReady: () => Promise<boolean>) => Promise<void>;

const readyMs = 120_000;
const lastWordsMs = 150;

/**
 * Gives a way to wait for a process that fails as soon as any of `started` ends, in that one's own words.
 * It listens to pm2 and not to the log files, since pm2 may close a file before the last line is in it.
 */
export async function watchStart(
  supervisor: Supervisor,
  started: readonly string[],
  interrupted: AbortSignal,
  command: string,
): Promise<AwaitReady> {
  const outputs = new Map<string, string>();
  let failed: string | undefined;
  await supervisor.watch({
    output: (name, text) => outputs.set(name, ((outputs.get(name) ?? '') + text).slice(-65_536)),
    exit: (name, code) => {
      if (started.includes(name) || code === startFailedExitCode) failed ??= name;
    },
  });
  return async (name, isReady) => {
    const inTime = await waitUntil(() => interrupted.aborted || failed !== undefined || isReady(), readyMs);
    interrupted.throwIfAborted();
    if (failed) {
      await sleep(lastWordsMs);
      throw new ShenasError(
        'unavailable',
        `${failed} could not start: ${causeIn(outputs.get(failed) ?? '', failed, command)}`,
      );
    }
    if (inTime) return;
    const cure = `See \`${command} logs ${name}\`, then run \`${command} down\` and \`${command} up\`.`;
    throw new ShenasError('unavailable', `${name} did not answer within ${readyMs / 1000} s. ${cure}`);
  };
}

function causeIn(output: string, name: string, command: string): string {
  const lines = output.split('\n').filter((line) => line.trim());
  const fatal = lines.map((line) => parseLogLine(name, line)).findLast(({ level }) => level === 'fatal');
  const cause =
    fatal?.msg ?? lines.find((line) => /^\w*Error\b/.test(line)) ?? lines.at(-1) ?? 'it ended silently';
  return `${cause.replace(/\.$/, '')}. See \`${command} logs ${name}\`.`;
}
