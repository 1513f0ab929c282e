/** Whether an installed plugin loads: it is intact, and its key is trusted now. */
import type { Plugin, StoppedPlugin } from '../../lib/contracts/plugin-manager.ts';
import type { Key } from './keyring.ts';
import type { Shelved } from './shelf.ts';

export function loads(shelved: Shelved, keys: Key[]): boolean {
  return toPlugin(shelved, keys) !== null;
}

export function toPlugin({ receipt, contents, folder }: Shelved, keys: Key[]): Plugin | null {
  if (!contents) return null;
  const { origin, fingerprint, repository, addedAt } = receipt;
  const key = keys.find((one) => one.fingerprint === fingerprint && one.builtIn === (origin === 'built-in'));
  if (origin !== 'dev' && !key) return null;
  const signer = { origin, fingerprint: key?.fingerprint ?? null, name: key?.name ?? null };
  return { ...contents, folder, signer, repository, addedAt };
}

export function toStopped({ kind, name, receipt, fault }: Shelved): StoppedPlugin {
  const remove = `\`shenasctl ${kind} remove ${name}\``;
  const add = `\`shenasctl ${kind} add ${name}${receipt ? '' : ' [--repository URL]'}\``;
  const unsigned = receipt?.origin === 'dev' ? ' It is an unsigned dev plugin.' : '';
  const untrusted =
    receipt?.origin === 'built-in'
      ? `This build of shenas does not hold it. Run ${remove}.`
      : `Its key, ${receipt?.fingerprint}, is no longer trusted. Trust the key again, or run ${remove}.`;
  const problem = fault ? `${fault}${unsigned} Run ${add} to put it back.` : untrusted;
  return { kind, name, version: receipt?.version ?? null, problem };
}
