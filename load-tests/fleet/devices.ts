/** A process of simulated devices. It takes its orders, says when it starts, and ends with a list of its syncs. */
import dns from 'node:dns';
import { once } from 'node:events';
import { setDefaultAutoSelectFamilyAttemptTimeout, type LookupFunction } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { createSimulatedKey } from '../load/simulated.ts';
import { createSimulatedDevice } from './device.ts';
import { coordinatorName, copyAddresses, cycleMs, type Orders, type Sync } from './orders.ts';

/** Each device changes something once an hour. */
const changeEveryMs = 3_600_000;

/** Stands in for a name with an address record for each copy. Nothing takes a dead copy's record out. */
const lookup: LookupFunction = (_name, _options, done) => {
  const addresses = Math.random() < 0.5 ? copyAddresses : copyAddresses.toReversed();
  process.nextTick(
    done,
    null,
    addresses.map((address) => ({ address, family: 4 })),
  );
};
Object.assign(dns, { lookup });
// Thousands of devices share this event loop, and must not take its delay for an address that is down.
setDefaultAutoSelectFamilyAttemptTimeout(10_000);
process.once('disconnect', () => process.exit());

const [{ port, pairs, countedMs }] = (await once(process, 'message')) as [Orders];
const url = `http://${coordinatorName}:${port}`;
const syncs: Sync[] = [];

function begin(kind: Sync['kind']): number {
  return syncs.push({ kind, startedAt: Date.now(), ms: null }) - 1;
}

function end(id: number): void {
  const sync = syncs[id];
  if (sync) sync.ms ??= Date.now() - sync.startedAt;
}

const devices = Array.from({ length: pairs }).flatMap(() => {
  const [a, b] = [createSimulatedKey(), createSimulatedKey()];
  return [
    createSimulatedDevice({ url, key: a, peer: b, onChange: end }),
    createSimulatedDevice({ url, key: b, peer: a, onChange: end }),
  ];
});

const countedUntil = Date.now() + countedMs;
process.send?.('started');
for (const device of devices) {
  const cycle = (): void => {
    const id = begin('cycle');
    void device.cycle().then(() => end(id));
  };
  setTimeout(() => {
    cycle();
    setInterval(cycle, cycleMs);
  }, Math.random() * cycleMs);
}
// By the middle of the second cycle every recipient has registered.
setTimeout(() => {
  const change = (): void => devices[Math.floor(Math.random() * devices.length)]?.sendChange(begin('change'));
  setInterval(change, changeEveryMs / devices.length);
}, 1.5 * cycleMs);

await sleep(countedMs + cycleMs);
process.send?.(
  syncs.filter(({ startedAt }) => startedAt < countedUntil),
  () => process.exit(),
);
