/** `npm run load:fleet -- [--devices N] [--cycles N]`: the fleet of docs/load.md. Linux only, and all on loopback. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import { parseOrExplain } from '../../lib/bus.ts';
import type { Scope } from '../../test/support/stack.ts';
import { describeMachine, withScope } from '../load/scope.ts';
import { describeTimes } from '../load/verdict.ts';
import { startHosts, type Hosts } from './hosts.ts';
import { cycleMs, type Orders, type Sync } from './orders.ts';
import { usageOf, type Usage } from './usage.ts';

/** A device holds two connections, and a process may be allowed few files. */
const pairsPerProcess = 2500;
const afterKillMs = 1.5 * cycleMs;

const { devices, cycles } = parseOrExplain(
  z.object({
    devices: z.coerce.number().int().min(200).max(15_000).multipleOf(2).default(10_000),
    /** Before the kill. Nonces are kept for five, so the cost is level from the sixth. */
    cycles: z.coerce.number().int().min(2).max(30).default(6),
  }),
  parseArgs({ options: { devices: { type: 'string' }, cycles: { type: 'string' } } }).values,
);

async function startDevices(scope: Scope, orders: Orders): Promise<{ pid: number; syncs: Promise<Sync[]> }> {
  const child = fork(join(import.meta.dirname, 'devices.ts'));
  scope.after(() => child.kill('SIGKILL'));
  const closed = once(child, 'close').then(() =>
    Promise.reject(new Error('A process of devices ended early.')),
  );
  const nextMessage = async (): Promise<Sync[]> => (await Promise.race([once(child, 'message'), closed]))[0];
  child.send(orders);
  await nextMessage();
  const syncs = nextMessage();
  // It is awaited only at the end.
  syncs.catch(() => undefined);
  return { pid: Number(child.pid), syncs };
}

const measure = (pidsByPart: Hosts['pidsByPart']): Map<string, Usage> =>
  new Map([...pidsByPart].map(([part, pids]) => [part, usageOf(pids)]));

async function printCostOfOneCycle(
  hosts: Hosts,
  simulators: number[],
  idle: Map<string, Usage>,
): Promise<void> {
  const parts = new Map([...hosts.pidsByPart, ['devices', simulators]]);
  const [before, startedAt] = [measure(parts), performance.now()];
  await sleep(cycleMs);
  const seconds = (performance.now() - startedAt) / 1000;
  const rows = [...measure(parts)].map(([part, { cpuSeconds, megabytes, handles }]) => ({
    part,
    cores: Number(((cpuSeconds - (before.get(part)?.cpuSeconds ?? 0)) / seconds).toFixed(3)),
    'idle MB': Math.round(idle.get(part)?.megabytes ?? 0),
    MB: Math.round(megabytes),
    handles,
  }));
  console.log(`Cycle ${cycles} of ${devices} devices, ${describeMachine()}`);
  console.table(rows);
  const held = (await hosts.streams()).filter(({ state }) => state.messages > 0);
  console.table(
    held.map(({ config, state }) => ({
      stream: config.name,
      messages: state.messages,
      'bytes a replica': state.bytes,
    })),
  );
}

function printSyncs(title: string, syncs: Sync[]): void {
  console.log(title);
  for (const [kind, some] of Map.groupBy(syncs, (sync) => sync.kind)) {
    const ms = some.flatMap((sync) => sync.ms ?? []);
    console.log(`  ${kind}s: ${describeTimes(ms)}; ${some.length - ms.length} never ended`);
  }
}

await withScope(async (scope) => {
  const hosts = await startHosts(scope);
  const idle = measure(hosts.pidsByPart);
  const countedMs = cycles * cycleMs + afterKillMs;
  const shares = Array.from({ length: Math.ceil(devices / 2 / pairsPerProcess) }, (_, index) =>
    Math.min(pairsPerProcess, devices / 2 - index * pairsPerProcess),
  );
  const simulators = await Promise.all(
    shares.map((pairs) => startDevices(scope, { port: hosts.port, pairs, countedMs })),
  );
  console.log(`${devices} devices are starting. The run takes ${countedMs / cycleMs + 1} minutes.`);
  await sleep((cycles - 1) * cycleMs);
  await printCostOfOneCycle(
    hosts,
    simulators.map(({ pid }) => pid),
    idle,
  );

  console.log(`Killed ${await hosts.killOneOfEach()}`);
  const killedAt = Date.now();
  await sleep(cycleMs);
  console.log(`A cycle later: ${describeMachine()}`);
  const syncs = (await Promise.all(simulators.map((simulator) => simulator.syncs))).flat();
  const endedBefore = ({ startedAt, ms }: Sync): boolean => startedAt + (ms ?? Infinity) < killedAt;
  printSyncs('Before the kill', syncs.filter(endedBefore));
  printSyncs(
    'During and after it',
    syncs.filter((sync) => !endedBefore(sync)),
  );

  const late = syncs.filter(({ ms }) => ms === null || ms > cycleMs).length;
  console.log(`${late} of ${syncs.length} syncs took longer than one cycle.`);
  if (late > 0 || syncs.every(endedBefore)) process.exitCode = 1;
});
