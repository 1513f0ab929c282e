import type { PluginKind } from '../../lib/contracts/plugin-manager.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { print } from '../output.ts';
import { printListing } from '../table.ts';

export async function add(kind: PluginKind, name: string): Promise<void> {
  const { plugin, added } = await withStack(async (bus) => {
    const result = await bus.call('plugin-manager.add', { kind, name });
    // The plugin's tables should be there to query when the command returns.
    if (result.added && (kind === 'schema' || kind === 'pipe')) await bus.call('transforms.run', {});
    return result;
  });
  await print(
    added ? `Added ${kind} ${name} ${plugin.version}.` : `The ${kind} ${name} is already installed.`,
  );
}

export async function list(kind: PluginKind, options: JsonOption & { available?: boolean }): Promise<void> {
  const action = options.available ? 'plugin-manager.available' : 'plugin-manager.list';
  const plugins = await withStack((bus) => bus.call(action, { kind }));
  await printListing(
    plugins.map(({ name, version, title, description }) => ({ name, version, title, description })),
    options,
  );
}

export async function remove(kind: PluginKind, name: string): Promise<void> {
  await withStack((bus) => bus.call('plugin-manager.remove', { kind, name }));
  await print(`Removed ${kind} ${name}.`);
}
