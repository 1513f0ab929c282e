import type { MeshSettings } from '../../lib/contracts/mesh.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { JsonOption } from '../arguments.ts';
import { withStack } from '../connect.ts';
import { advise, printLines } from '../lines.ts';
import { print, printJson, withProgress } from '../output.ts';

interface NoneOption {
  none?: boolean;
}

export async function useCoordinator(url: string | undefined, { none }: NoneOption): Promise<void> {
  if (none && url !== undefined) throw new ShenasError('invalid', 'Give either a URL or --none, not both.');
  const { coordinator } = await (none || url !== undefined
    ? change({ coordinator: url ?? null })
    : current());
  await print(
    coordinator
      ? `This device uses the coordinator at ${coordinator}.`
      : 'This device uses no coordinator. Devices on one network still find each other.',
  );
}

export async function stun(servers: string[], { none, json }: NoneOption & JsonOption): Promise<void> {
  if (none && servers.length > 0)
    throw new ShenasError('invalid', 'Give either servers or --none, not both.');
  const settings = await (none || servers.length > 0 ? change({ stun: servers }) : current());
  if (json) return printJson(settings.stun);
  await printLines(settings.stun);
  if (settings.stun.length === 0) advise('No STUN server is set. `shenasctl mesh stun HOST:PORT` sets one.');
}

async function current(): Promise<MeshSettings> {
  return (await withStack((bus) => bus.call('mesh.status', {}))).settings;
}

function change(settings: Partial<MeshSettings>): Promise<MeshSettings> {
  return withProgress('Saving', () => withStack((bus) => bus.call('mesh.configure', settings)));
}
