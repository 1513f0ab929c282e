/**
 * Two paired stacks import, edit and sync while their processes are killed. The seed fixes the victims, the
 * pauses and the data; where a kill lands in the work is up to the machine.
 */
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { serviceNames } from '../../lib/contracts/index.ts';
import { Random } from '../simulation/random.ts';
import { eventually } from '../support/stack.ts';
import { assertWrites, fingerprintTables } from './checks.ts';
import { openChaosDevice, victims } from './device.ts';
import { createWorkload } from './workload.ts';

const killsBetweenChecks = 50;

/** `t.after` is given the clean-up. Victims come in shuffled rounds, so each is killed equally often. */
export async function runChaos(t, options) {
  const { kills, seed, among = victims, report, onHome } = options;
  const random = new Random(seed);
  const devices = [await openChaosDevice(t, 'a'), await openChaosDevice(t, 'b')];
  for (const { home } of devices) onHome?.(home);
  await devices[1].succeed('device', 'join', (await devices[0].succeed('device', 'invite')).trim());
  const workloads = devices.map((device) => createWorkload(device, new Random(random.below(2 ** 31))));
  const recoveries = [];
  let round = [];

  while (recoveries.length < kills) {
    const until = Math.min(kills, recoveries.length + killsBetweenChecks);
    await whileWorking(workloads, async (failure) => {
      while (recoveries.length < until && !failure.aborted) {
        if (round.length === 0) round = random.shuffle(among);
        const [victim, device] = [round.pop(), random.pick(devices)];
        await sleep(random.below(2_000));
        const ms = await killAndRecover(device, victim);
        recoveries.push({ victim, ms });
        report?.(`${recoveries.length}: ${victim} of ${device.name} was back in ${ms} ms`);
      }
    });
    await checkEverything(devices, workloads);
    report?.(`All checks pass after ${recoveries.length} kills.`);
  }
  const total = (name) => workloads.reduce((sum, { counts }) => sum + counts[name], 0);
  return {
    devices,
    recoveries,
    counts: Object.fromEntries(Object.keys(workloads[0].counts).map((name) => [name, total(name)])),
    events: (await devices[0].status()).log.events,
  };
}

async function whileWorking(workloads, work) {
  const ended = new AbortController();
  async function repeat(step, pauseMs) {
    while (!ended.signal.aborted) {
      await step();
      await sleep(pauseMs, null, { signal: ended.signal }).catch(() => undefined);
    }
  }
  const loops = workloads.flatMap(({ edit, importStatement, sync }) => [
    repeat(edit, 200),
    repeat(importStatement, 1_000),
    repeat(sync, 3_000),
  ]);
  const outcomes = await Promise.allSettled(
    [work(ended.signal), ...loops].map((running) => running.finally(() => ended.abort())),
  );
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
}

/** Only the death of the supervisor is answered with a command, and with one. */
async function killAndRecover(device, victim) {
  const startedAt = performance.now();
  const killed = device.kill(victim);
  if (victim === 'pm2' || victim === 'everything') await device.succeed('up', '--port', '0');
  await device.untilWhole(killed).catch((cause) => {
    throw new Error(`${device.name} did not recover from the death of ${victim}`, { cause });
  });
  return Math.round(performance.now() - startedAt);
}

async function checkEverything(devices, workloads) {
  for (const { statements, importStatement } of workloads) {
    if (statements.every(({ isImported }) => isImported)) continue;
    const { code, stderr } = await importStatement();
    assert.equal(code, 0, `An interrupted import failed when it was run again: ${stderr}`);
  }
  // A peer's rows can call for a transform, whose result has to travel in turn.
  await eventually(async () => {
    const reports = [await workloads[0].sync(), await workloads[1].sync()];
    return reports.every((report) => {
      const [peer] = report?.peers ?? [];
      return report?.received === 0 && peer.online && peer.behind === 0 && peer.ahead === 0;
    });
  }, 'the devices to come to rest');

  const fingerprints = await Promise.all(
    devices.map(async (device) => {
      assert.equal(device.processes().length, serviceNames.length + 1, `the processes of ${device.name}`);
      await assertWrites(device, workloads);
      await device.succeed('log', 'verify');
      const tables = await fingerprintTables(device);
      await device.succeed('rebuild');
      assert.deepEqual(await fingerprintTables(device), tables, `${device.name} differs from its rebuild`);
      return tables;
    }),
  );
  assert.deepEqual(fingerprints[0], fingerprints[1], 'the devices differ');
}
