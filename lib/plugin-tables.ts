import type { Bus } from './bus.ts';
import type { PluginId } from './contracts/plugin-manager.ts';
import { ShenasError } from './errors.ts';

/** Returns when the tables of plugins that were just installed can be queried, and says why where they cannot. */
export async function applyTables(bus: Pick<Bus, 'call'>, changed: PluginId[]): Promise<void> {
  if (!changed.some(({ kind }) => kind === 'schema' || kind === 'pipe')) return;
  const { failures } = await bus.call('transforms.run', {});
  const faults = failures
    .filter(({ kind, plugin }) => changed.some((id) => id.kind === kind && id.name === plugin))
    .map(({ kind, plugin, message }) => `The ${kind} ${plugin} is installed, but not in effect. ${message}`);
  if (faults.length > 0) throw new ShenasError('invalid', faults.join('\n'));
}
