import type { MeshSettings } from '../../lib/contracts/mesh.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { ClientParts } from './coordinator/types.ts';

const defaultStunPort = 3478;

/** The given settings in their plain form. A coordinator must answer before it is taken. */
export async function checkSettings(
  given: Partial<MeshSettings>,
  client: Omit<ClientParts, 'url'>,
): Promise<Partial<MeshSettings>> {
  const checked = { ...given };
  if (given.stun) checked.stun = [...new Set(given.stun.map(checkStunServer))];
  if (typeof given.coordinator === 'string') {
    checked.coordinator = given.coordinator.trim().replace(/\/+$/, '');
    const { createCoordinatorClient } = await import('./coordinator/client.ts');
    const coordinator = createCoordinatorClient({ ...client, url: checked.coordinator });
    await coordinator.describe().finally(() => coordinator.close());
  }
  return checked;
}

function checkStunServer(server: string): string {
  const [, host, port = defaultStunPort] =
    /^(?:stun:)?([a-z0-9.-]+)(?::(\d{1,5}))?$/i.exec(server.trim()) ?? [];
  if (host && Number(port) >= 1 && Number(port) <= 65_535) return `${host}:${Number(port)}`;
  throw new ShenasError(
    'invalid',
    `"${server}" is not a STUN server. Give it as HOST:PORT, such as stun.example.org:3478.`,
  );
}
