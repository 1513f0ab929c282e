import type { Plugin } from '../../lib/contracts/plugin-manager.ts';
import { print } from '../output.ts';

export function signerText({ signer: { origin, name, fingerprint } }: Plugin): string {
  return origin === 'dev' ? 'UNSIGNED (dev)' : `${name} (${fingerprint})`;
}

/** Who signed it and what it may do. */
export async function printStanding(plugin: Plugin): Promise<void> {
  await print(`  signer: ${signerText(plugin)}`);
  await print(`  permissions:${plugin.permissions.length === 0 ? ' none' : ''}`);
  for (const permission of plugin.permissions) await print(`    ${permission}`);
}
