import type { PipeSchedule, PipeStatus, SyncRun, WatchedFolder } from '../../lib/contracts/syncing.ts';
import { minutesToInterval } from '../interval.ts';
import { counted, instantToText } from '../output.ts';
import type { Row } from '../table.ts';
import { optionToFlag } from './import-text.ts';
import { skippedToLines } from './skipped-text.ts';

export function statusToRow({ name, state, lastSuccessAt, newestDate, schedule }: PipeStatus): Row {
  return {
    pipe: name,
    state,
    'last success': instantToText(lastSuccessAt),
    'newest data': newestDate ?? '-',
    every: !schedule ? '-' : schedule.minutes === null ? 'off' : minutesToInterval(schedule.minutes),
    'next run': instantToText(schedule?.nextRunAt ?? null),
  };
}

/** The pipe's advice, and the rows that its last sync left out. */
export function statusToLines({ name, advice, lastRun }: PipeStatus): string[] {
  return [...(advice ? [advice] : []), ...skippedToLines(lastRun?.skipped)].map((line) => `${name}: ${line}`);
}

export function scheduleToText(name: string, { minutes, choice, nextRunAt }: PipeSchedule): string {
  if (minutes === null) return `${name} syncs only when you run \`shenasctl pipe sync ${name}\`.`;
  const every = `${name} syncs every ${minutesToInterval(minutes)}${choice === 'default' ? ' (its default)' : ''}`;
  if (nextRunAt !== null) return `${every}, next at ${instantToText(nextRunAt)}.`;
  return `${every}, but no run is planned now: \`shenasctl pipe status ${name}\` tells why.`;
}

export function runToLines(run: SyncRun): string[] {
  const counts = (['added', 'changed', 'deleted'] as const).map((kind) => {
    const rows = run.resources.reduce((sum, resource) => sum + resource[kind], 0);
    return `${rows.toLocaleString('en')} ${kind}`;
  });
  const details = [...(run.error ? [run.error] : []), ...skippedToLines(run.skipped), ...run.notes];
  return [
    `${instantToText(run.startedAt)}  ${run.outcome} (${run.trigger}): ${counts.join(', ')}`,
    ...details.map((line) => `  ${line}`),
  ];
}

export function folderToLines(folder: WatchedFolder): string[] {
  const { path, state, imported, waiting, failed, failures, advice, lastImportAt } = folder;
  const last = lastImportAt === null ? '' : `; last import ${instantToText(lastImportAt)}`;
  const flags = Object.entries(folder.options).map(
    ([name, value]) => `${optionToFlag(name)} ${quoted(value)}`,
  );
  const details = [
    ...(flags.length > 0 ? [`With ${flags.join(' ')}`] : []),
    ...(advice ? [advice] : []),
    ...failures.map(({ error }) => error),
    ...(failed > failures.length ? [`${counted(failed - failures.length, 'more file')} failed.`] : []),
  ];
  if (failed > 0) {
    const asked = [...new Set(failures.flatMap(({ option }) => option ?? []))].map(optionToFlag);
    const kept = flags.filter((flag) => !asked.some((name) => flag.startsWith(`${name} `)));
    const command = ['shenasctl watch add', quoted(path), ...kept, ...asked.map((name) => `${name} VALUE`)];
    details.push(`Move what failed out of the folder, or try it again with \`${command.join(' ')}\`.`);
  }
  return [
    `${path}: ${state}; ${counted(imported, 'file')} imported, ${waiting} waiting, ${failed} failed${last}`,
    ...details.map((line) => `  ${line}`),
  ];
}

/** So that a pasted command takes it as one word, and as text. */
function quoted(text: string): string {
  return /^[\w./:@+-]+$/.test(text) ? text : `'${text.replaceAll("'", String.raw`'\''`)}'`;
}
