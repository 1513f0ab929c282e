import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import type { PipeStatus } from '../../../lib/contracts/syncing.ts';
import type { PastImport } from '../history.ts';
import { dayMs } from '../schedule/clock.ts';
import type { Verdict } from '../schedule/live-status.ts';

type Facts = Pick<PipeStatus, 'name' | 'lastSuccessAt' | 'lastFailure' | 'newestDate'>;

/** A monthly statement, and a few days to fetch it. */
const freshMs = 35 * dayMs;
const errorCharacters = 1_500;

/** `imports` are newest first. */
export function fileStatus(
  { name, title }: Pick<Plugin, 'name' | 'title'>,
  { imports, newestDate, nowMs }: { imports: PastImport[]; newestDate: string | null; nowMs: number },
): PipeStatus {
  const attempts = imports.flatMap(({ finishedAt: at, run }) => {
    const own = run.files.filter(({ pipe }) => pipe === name);
    if (own.length === 0 || run.undoneAt !== undefined) return [];
    const error = own.find(({ status }) => status === 'failed')?.error ?? run.error;
    const worked = run.error === null && own.some(({ status }) => status === 'imported');
    return [{ at, worked, failure: error === null ? null : { at, error: error.slice(0, errorCharacters) } }];
  });
  const facts = {
    name,
    lastSuccessAt: attempts.find(({ worked }) => worked)?.at ?? null,
    lastFailure: attempts.find(({ failure }) => failure)?.failure ?? null,
    newestDate,
  };
  const latest = attempts[0]?.failure;
  const verdict: Verdict = latest ? { state: 'failing', advice: latest.error } : verdictByAge(facts, nowMs);
  return { ...facts, ...verdict, title, input: 'files', schedule: null, lastRun: null };
}

function verdictByAge({ name, lastSuccessAt, newestDate }: Facts, nowMs: number): Verdict {
  // Newer rows than the last import's came in on another device.
  const last = [lastSuccessAt, newestDate]
    .filter((time) => time !== null)
    .toSorted()
    .at(-1);
  if (last === undefined) {
    return { state: 'not-set-up', advice: 'Nothing is imported. Run `shenasctl import PATH` on an export.' };
  }
  if (nowMs < Date.parse(last) + freshMs) return { state: 'ok', advice: null };
  const cure = `Import a newer export. If there will be none, run \`shenasctl pipe remove ${name}\`: the data stays.`;
  return { state: 'stale', advice: `Nothing has come in since ${last.slice(0, 10)}. ${cure}` };
}
