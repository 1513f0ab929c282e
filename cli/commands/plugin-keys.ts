/** Whom this device trusts. These work with the stack down: a key can be dropped before its plugins run again. */
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Bus } from '../../lib/bus.ts';
import type { TrustedKey } from '../../lib/contracts/plugin-manager.ts';
import { homeAt } from '../../lib/home.ts';
import { fingerprintOf, parsePublicKey } from '../../lib/packages/keys.ts';
import { describe } from '../../lib/packages/package-json.ts';
import type { JsonOption } from '../arguments.ts';
import { withBus } from '../connect.ts';
import { print, printJson } from '../output.ts';
import { isSupervised } from '../stack/pm2-home.ts';
import { printListing } from '../table.ts';
import { readKeyFile } from './plugin-publish.ts';

export async function trust(file: string, options: { name?: string }): Promise<void> {
  const key = readKeyFile(file);
  // Checked here too, so that a private key given by mistake never reaches the bus.
  const publicKey = parsePublicKey(key, file);
  const { name, fingerprint } = await withPluginManager(async (bus) => {
    const keys = await bus.call('plugin-manager.keys', {});
    const known = keys.find((one) => one.fingerprint === fingerprintOf(publicKey));
    const name = options.name ?? known?.name ?? basename(file, '.pub').slice(0, 64);
    return bus.call('plugin-manager.trust', { key, name });
  });
  await print(`Trusted ${name}, with the fingerprint ${fingerprint}.`);
}

export async function keys({ json }: JsonOption): Promise<void> {
  const trusted = await withPluginManager((bus) => bus.call('plugin-manager.keys', {}));
  if (json) return printJson(trusted);
  await printListing(
    trusted.map((key) => ({
      fingerprint: key.fingerprint,
      name: key.name,
      plugins: key.builtIn ? `${key.plugins.length} built in` : pluginsOf(key),
    })),
  );
}

export async function distrust(fingerprint: string): Promise<void> {
  const key = await withPluginManager((bus) => bus.call('plugin-manager.distrust', { fingerprint }));
  await print(`No longer trusting ${key.name} (${key.fingerprint}).`);
  if (key.plugins.length > 0) await print(`Stopped: ${pluginsOf(key)}. The data stays.`);
}

function pluginsOf({ plugins }: TrustedKey): string {
  return plugins.map(describe).join(', ');
}

async function withPluginManager<T>(work: (bus: Bus) => Promise<T>): Promise<T> {
  const home = homeAt();
  if (existsSync(home.busFile) && (await isSupervised(home))) return withBus(home, work);
  return (await import('../stack/lone-plugin-manager.ts')).withLonePluginManager(home, work);
}
