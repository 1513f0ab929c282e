import type { Bus } from '../../lib/bus.ts';
import type { Plugin } from '../../lib/contracts/plugin-manager.ts';

/** What went wrong for these pipes and their schemas. Other plugins' faults are not this run's. */
export async function transformRowsOf(
  bus: Pick<Bus, 'call'>,
  pipes: Plugin[],
  verb: 'import' | 'sync' | 'undo',
): Promise<string | null> {
  const concerned = new Set(pipes.flatMap((pipe) => [pipe, ...pipe.requires]).map(({ name }) => name));
  const { failures } = await bus.call('transforms.run', {});
  const faults = failures.filter(({ plugin }) => concerned.has(plugin));
  if (faults.length === 0) return null;
  const causes = faults.map(({ plugin, message }) => `${plugin}: ${message}`).join('; ');
  const outcome = verb === 'undo' ? 'taken back, but did not leave' : 'stored, but did not reach';
  return `The raw rows are ${outcome} the metrics views (${causes}). Update that plugin and ${verb} again.`;
}
