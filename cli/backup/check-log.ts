import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ShenasError } from '../../lib/errors.ts';
import { programFile } from '../../lib/project.ts';

/** Has the event log's own code verify a copy of a log folder. A failure says what is wrong, and not the cure. */
export async function checkLogCopy(folder: string, signal: AbortSignal): Promise<{ events: number }> {
  const args = [programFile('services/event-log/job-process.ts'), folder];
  try {
    const { stdout } = await promisify(execFile)(process.execPath, args, { signal });
    return JSON.parse(stdout) as { events: number };
  } catch (cause) {
    signal.throwIfAborted();
    const { stderr = '' } = cause as { stderr?: string };
    const fault = stderr.trim().replace(`${folder}/`, 'log/').split('. ')[0];
    throw new ShenasError('corrupt', fault || 'The check of the log ended early', { cause });
  }
}
