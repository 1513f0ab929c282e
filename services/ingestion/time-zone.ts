import type { Bus } from '../../lib/bus.ts';
import type { TableWrite } from '../../lib/contracts/store.ts';
import { ShenasError } from '../../lib/errors.ts';

export interface PersonalZone {
  name: string;
  /** False while the system's zone stands in for a setting that is not there yet. */
  stored: boolean;
}

export async function personalZone(bus: Pick<Bus, 'call'>): Promise<PersonalZone> {
  const { timezone } = await bus.call('store.settings', {});
  if (timezone) return { name: timezone, stored: true };
  // A system with a broken TZ names no zone, or one that nothing else knows.
  const system = knownZone(new Intl.DateTimeFormat().resolvedOptions().timeZone ?? '');
  return { name: system ?? 'UTC', stored: false };
}

export function zoneToWrite(name: string): TableWrite {
  return { table: 'config.settings', mode: 'merge', from: { rows: [{ name: 'timezone', value: name }] } };
}

export async function storeZone(bus: Pick<Bus, 'call'>, name: string): Promise<string> {
  const zone = checkZone(name);
  await bus.call('store.write', { run: crypto.randomUUID(), writes: [zoneToWrite(zone)] });
  return zone;
}

export function checkZone(name: string): string {
  const zone = knownZone(name);
  if (zone) return zone;
  const cure = 'Give the timezone as an IANA name such as Europe/Stockholm or America/New_York.';
  throw new ShenasError('invalid', `"${name}" is not a time zone. ${cure}`);
}

function knownZone(name: string): string | null {
  // Intl also takes bare offsets, which know nothing of summer time.
  if (!/^[a-z]/i.test(name)) return null;
  try {
    const resolved = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
    // Intl mends the case, but also swaps some current names for old ones.
    return resolved.toLowerCase() === name.toLowerCase() ? resolved : name;
  } catch {
    return null;
  }
}
