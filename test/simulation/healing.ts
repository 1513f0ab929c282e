/** The calm after a scenario, and what must be true of the logs by then. */
import assert from 'node:assert/strict';
import { setImmediate as allAtRest } from 'node:timers/promises';
import { holdingsToDigest } from '../../services/mesh/exchange/messages.ts';
import type { Device } from './device.ts';
import type { Scenario } from './scenario.ts';

const mostCycles = 12;
/** Of a device that has to wait for each answer until its next turn, with room for two letters at a time. */
const mostTurns = 80;
const mostDeliveries = 500;

/** Returns the members, which have caught up. */
export async function heal(
  scenario: Scenario,
  directPercent = scenario.random.pick([0, 50, 100]),
): Promise<Device[]> {
  const { devices, network, random, revoked, faults } = scenario;
  const members = devices.filter((device) => device !== revoked);
  const digestOf = (device: Device): string => holdingsToDigest(device.start().log.holdings());
  const countTraffic = (): number =>
    network.routes.reduce((sum, route) => sum + (route.from === revoked ? 0 : route.traffic), 0);

  async function deliverAll(): Promise<void> {
    for (let round = 0; round < mostDeliveries; round++) {
      await allAtRest();
      assert.deepEqual(faults, []);
      const ready = network.routes.filter(({ canDeliver }) => canDeliver);
      if (ready.length === 0) return;
      for (const route of ready) route.deliver(true);
    }
    assert.fail('the devices never stop answering each other');
  }

  for (const { process } of devices) if (process) process.mount.writesLeft = Infinity;
  for (const route of network.routes) route.hasRelay = true;
  // The revoked device may have been the only one to know the way between two others.
  if (revoked) for (const member of members) for (const other of members) network.join(member, other);

  for (let turn = 0, digests: string[] = []; scenario.takesTurns; turn++) {
    assert.ok(
      turn < mostTurns * devices.length,
      `devices that take turns never come to hold the same, with a quota of ${network.quota}`,
    );
    const device = scenario.wake(devices[turn % devices.length] as Device);
    await deliverAll();
    digests[device.index] = digestOf(device);
    if (new Set(members.map(({ index }) => digests[index] ?? index)).size === 1) break;
  }

  for (const device of devices) device.start();
  for (const route of network.routes) {
    if (route.from.index > route.to.index) continue;
    if (random.percent(directPercent)) network.connect(route);
  }
  for (let cycle = 0, traffic = -1; traffic !== countTraffic(); cycle++) {
    assert.ok(cycle < mostCycles, `there is still traffic after ${mostCycles} cycles`);
    // The first cycle may find letters still under way, and so prove nothing.
    traffic = cycle === 0 ? -1 : countTraffic();
    scenario.nowMs += 60_000;
    for (const device of devices) scenario.cycle(device);
    await deliverAll();
  }

  assert.equal(new Set(members.map(digestOf)).size, 1, 'the traffic has stopped, but the members differ');
  for (const member of members) {
    const { log } = member.start();
    if (!scenario.mayFork) assert.deepEqual(log.forks(), [], 'a false fork');
    const out = log.members().flatMap(({ id, revoked: isOut }) => (isOut ? id : []));
    assert.deepEqual(out, revoked ? [revoked.key.id] : []);
    await log.verify();
    member.catchUp();
  }
  return members;
}
