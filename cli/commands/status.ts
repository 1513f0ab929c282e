import { connectBus, type Bus } from '../../lib/bus.ts';
import type { EventSet } from '../../lib/contracts/event-log.ts';
import { serviceNames } from '../../lib/contracts/index.ts';
import { homeAt, type Home } from '../../lib/home.ts';
import { damageCure, describeDamage } from '../../lib/log-damage.ts';
import type { JsonOption } from '../arguments.ts';
import { requireRunning } from '../connect.ts';
import { advise } from '../lines.ts';
import { print, printJson } from '../output.ts';
import { withSupervisor, type Supervised } from '../stack/supervisor.ts';
import { printListing } from '../table.ts';

/** What a silent service would have told is null. */
export interface Status {
  url: string | null;
  device: { id: string | null };
  services: { name: string; pid: number | null; status: string }[];
  log: { events: number | null; damaged?: EventSet };
}

const discoveryMs = 2_000;

export async function status({ json }: JsonOption): Promise<void> {
  const home = homeAt();
  await requireRunning(home);
  const report = await readStatus(home);
  if (json) return printJson(report);
  await print(`Address: ${report.url ?? 'unknown'}`);
  await print(`Home:    ${home.root}`);
  await print(`Device:  ${report.device.id ?? 'unknown'}`);
  await print(`Events:  ${report.log.events ?? 'unknown'}`);
  await print('');
  await printListing(report.services);
  const damage = describeDamage(report.log.damaged);
  if (damage) advise(`Warning: ${damage} ${damageCure}`);
}

export async function readStatus(home: Home): Promise<Status> {
  const [bus, supervised] = await Promise.all([
    // A silent bus is a finding to report, not a failure of this command.
    connectBus(home).catch(() => null),
    withSupervisor(home, (supervisor) => supervisor.list()),
  ]);
  return gather(bus, supervised).finally(() => bus?.close());
}

async function gather(bus: Bus | null, supervised: Map<string, Supervised>): Promise<Status> {
  function describe(
    name: string,
    answer: { pid: number | null } | null | undefined,
  ): Status['services'][number] {
    if (answer) return { name, pid: answer.pid, status: 'online' };
    const known = supervised.get(name);
    return { name, pid: known?.pid ?? null, status: known?.alive ? 'unresponsive' : 'stopped' };
  }
  const services = await Promise.all(
    serviceNames.map(async (name) => describe(name, await bus?.probe(name, discoveryMs))),
  );
  const answers = (name: string): boolean =>
    services.some((one) => one.name === name && one.status === 'online');
  const address = answers('gateway') ? await bus?.call('gateway.address', {}) : undefined;
  const log = answers('event-log') ? await bus?.call('event-log.status', {}) : undefined;
  return {
    url: address?.url ?? null,
    device: { id: log?.device ?? null },
    services: [describe('nats', bus && supervised.get('nats')), ...services],
    log: { events: log?.events ?? null, ...(describeDamage(log?.damaged) && { damaged: log?.damaged }) },
  };
}
