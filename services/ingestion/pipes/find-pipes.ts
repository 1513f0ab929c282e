import type { Bus } from '../../../lib/bus.ts';
import type { Plugin } from '../../../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../../../lib/errors.ts';

/** The pipes to offer a file to, the installed ones first; or only the one that the person named. */
export async function findPipes(bus: Pick<Bus, 'call'>, only?: string): Promise<Plugin[]> {
  const [installed, builtIn] = await Promise.all([
    bus.call('plugin-manager.list', { kind: 'pipe' }),
    bus.call('plugin-manager.available', { kind: 'pipe' }),
  ]);
  const pipes = [
    ...installed,
    ...builtIn.filter(({ name }) => !installed.some((pipe) => pipe.name === name)),
  ];
  if (only === undefined) return pipes;
  const named = pipes.find(({ name }) => name === only);
  if (named) return [named];
  const names = pipes.map(({ name }) => name).toSorted();
  throw new ShenasError(
    'invalid',
    `There is no pipe "${only}". Leave out --pipe, or name one of: ${names.join(', ')}.`,
  );
}
