import type { Bus } from '../../../lib/bus.ts';
import type { Plugin, StoppedPlugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { canCallOut } from './access.ts';

export interface KnownPipes {
  installed: Plugin[];
  /** Built in, and either not installed or stopped. The copy of a stopped one only tells which files are that pipe's. */
  offered: Plugin[];
  stopped: StoppedPlugin[];
}

export async function listPipes(bus: Pick<Bus, 'call'>): Promise<KnownPipes> {
  const [installed, builtIn, stopped] = await Promise.all([
    bus.call('plugin-manager.list', { kind: 'pipe' }),
    bus.call('plugin-manager.available', { kind: 'pipe' }),
    bus.call('plugin-manager.stopped', { kind: 'pipe' }),
  ]);
  const offered = builtIn.filter(({ name }) => !installed.some((pipe) => pipe.name === name));
  return { installed, offered, stopped };
}

export function assertNotStopped(stopped: StoppedPlugin[], name: string): void {
  const found = stopped.find((pipe) => pipe.name === name);
  if (found) throw new ShenasError('corrupt', describeStopped(found));
}

export function describeStopped({ name, problem }: StoppedPlugin): string {
  return `The pipe ${name} is stopped. ${problem}`;
}

/**
 * The pipes to offer a file to, or only the one that the person named. They take turns by their `order`, and of
 * equals the installed ones come first. One that can call a host is offered only what no other wants.
 */
export function filePipesOf({ installed, offered, stopped }: KnownPipes, only?: string): Plugin[] {
  const all = [...installed, ...offered];
  const pipes = all.filter(({ input }) => input === 'files');
  if (only === undefined)
    return pipes.toSorted((a, b) => Number(canCallOut(a)) - Number(canCallOut(b)) || a.order - b.order);
  assertNotStopped(stopped, only);
  const named = all.find(({ name }) => name === only);
  if (named?.input === 'files') return [named];
  if (named) {
    throw new ShenasError('invalid', `The pipe ${only} reads no files. Run \`shenasctl pipe sync ${only}\`.`);
  }
  const names = pipes.map(({ name }) => name).toSorted();
  throw new ShenasError(
    'invalid',
    `There is no pipe "${only}". Leave out --pipe, or name one of: ${names.join(', ')}.`,
  );
}

export function notInstalled(name: string): ShenasError {
  return new ShenasError(
    'not-found',
    `The pipe ${name} is not installed. Run \`shenasctl pipe add ${name}\`.`,
  );
}
