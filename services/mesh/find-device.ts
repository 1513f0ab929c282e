import type { Device } from '../../lib/contracts/mesh.ts';
import { ShenasError } from '../../lib/errors.ts';

const shortestIdPrefix = 4;

/** By its id, its name, or the start of its id. Never a guess between two. */
export function findDevice(devices: Device[], reference: string): Device {
  const text = reference.trim().toLowerCase();
  const exact = devices.find(({ id }) => id === text);
  if (exact) return exact;
  const matches = devices.filter(
    ({ id, name }) => name.toLowerCase() === text || (text.length >= shortestIdPrefix && id.startsWith(text)),
  );
  const active = matches.filter(({ revoked }) => !revoked);
  const [found, other] = active.length > 0 ? active : matches;
  if (found && !other) return found;
  const cure = 'Give its id, from `shenasctl device list`.';
  if (found) throw new ShenasError('invalid', `"${reference}" fits more than one device. ${cure}`);
  throw new ShenasError('not-found', `No device has the id or name "${reference}". ${cure}`);
}
