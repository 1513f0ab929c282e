/** The troubled part of one seed's run: writes, while everything that may go wrong does. */
import { setImmediate as allAtRest } from 'node:timers/promises';
import type { TableShape } from '../../lib/contracts/tables.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { Device, type Home, type World } from './device.ts';
import { PowerCut } from './disk.ts';
import { headersByRun, type Write } from './model.ts';
import { Network } from './network.ts';
import { Random } from './random.ts';

export const table = 'raw.simulated';
const shape: TableShape = {
  key: ['seed', 'key'],
  columns: { seed: 'integer', key: 'integer', value: 'text' },
};

const keys = [1, 2, 3, 4, 5].map((byte) => createDeviceKey(Buffer.alloc(32, byte)));
const rowKeys = [0, 1, 2, 3, 4, 5, 6, 7];
const steps = 140;
const dayMs = 86_400_000;
const twists = ['none', 'erase', 'clone', 'restore', 'revoke', 'revoke'] as const;

/** A snapshot is never drawn: it can fork a log, and tables then differ by what each branch had brought. */
type Twist = (typeof twists)[number] | 'snapshot';

export class Scenario implements World {
  readonly random: Random;
  readonly faults: string[] = [];
  nowMs = Date.UTC(2026, 0);
  readonly devices: Device[];
  readonly network: Network;
  readonly writes: Write[] = [];
  /** At most one device is on at a time. */
  readonly takesTurns: boolean;
  readonly mayFork: boolean;
  revoked: Device | null = null;
  readonly #seed: number;
  #twist: Twist;
  #backup: { device: Device; home: Home } | null = null;

  constructor(seed: number, twist?: Twist) {
    const random = new Random(seed);
    this.#seed = seed;
    this.random = random;
    // The proof of a fork is not kept across a restart, so one turn needs room for two states and two records.
    this.network = new Network(random, twist === 'snapshot' ? 4 : 2);
    this.takesTurns = random.percent(25);
    this.#twist = twist ?? random.pick(twists);
    this.mayFork = twist === 'snapshot';
    this.devices = random.shuffle(keys).map((key, index) => new Device(index, key, this));
  }

  async run(): Promise<void> {
    const { random } = this;
    this.#pair();
    const choices = this.#weighActions().flatMap(([weight, act]) => Array<typeof act>(weight).fill(act));
    for (let step = 0; step < steps; step++) {
      // A clock that often stands still makes writes tie.
      if (random.percent(10)) this.nowMs += random.pick([1, 1000, 60_000]);
      const awake = this.devices.filter(({ process }) => process);
      const device = awake.length > 0 ? random.pick(awake) : this.wake(random.pick(this.devices));
      await random.pick(choices)(device);
      if (step > steps / 3 && random.percent(5) && device.process) this.#turn(device);
      await this.#letWork();
    }
    await allAtRest();
  }

  wake(device: Device): Device {
    if (device.process) return device;
    if (this.takesTurns) for (const other of this.devices) this.#stop(other);
    device.start();
    this.cycle(device);
    return device;
  }

  cycle(device: Device): void {
    for (const route of this.network.leaving(device)) {
      route.fallBack();
      device
        .sessionWith(route.to)
        ?.cycle()
        .catch((error: unknown) => error instanceof PowerCut || this.faults.push(String(error)));
    }
  }

  #weighActions(): [number, (device: Device) => unknown][] {
    const { random, network } = this;
    const routeOf = (device: Device) => random.pick(network.leaving(device));
    return [
      [10, (device) => this.write(device)],
      [36, () => this.#deliverSome()],
      [5, (device) => device.catchUp()],
      [8, (device) => this.cycle(device)],
      [12, () => this.wake(random.pick(this.devices))],
      [8, (device) => network.connect(routeOf(device))],
      [3, (device) => network.bothWays(routeOf(device)).forEach((way) => way.cut())],
      [3, (device) => routeOf(device).fallBack()],
      [2, () => this.#partition()],
      [1, (device) => routeOf(device).loseLetters()],
      [2, (device) => device.crash()],
      [3, (device) => (device.start().mount.writesLeft = random.below(6))],
      [3, (device) => device.saveMemory()],
      [1, (device) => device.home.memoryByPeer.clear()],
      [2, (device) => (device.skewMs = random.pick([0, dayMs, -dayMs]))],
    ];
  }

  /** Each device joins through an earlier one. Routes make a ring and some more, so that some pairs never meet. */
  #pair(): void {
    const { random, devices, network } = this;
    for (const device of devices) {
      device.skewMs = random.pick([0, 0, dayMs, -dayMs]);
      if (device.index === 0) continue;
      const inviter = random.pick(devices.slice(0, device.index));
      const [host, guest] = [inviter.start().log, device.start().log];
      host.admit({ key: device.key.publicKey, name: `device ${device.index}` });
      guest.admit({ key: inviter.key.publicKey, name: `device ${inviter.index}` });
      guest.acceptStatements(host.statements());
      network.join(inviter, device);
    }
    for (const device of devices) network.join(device, devices.at(device.index - 1) ?? device);
    for (const device of devices) {
      if (this.takesTurns) device.crash();
      else this.cycle(device);
    }
  }

  /** Returns the run. */
  write(device: Device): string {
    const { random } = this;
    const { log, mount } = device.start();
    const run = `write-${this.writes.length}`;
    const free = random.shuffle(rowKeys);
    const parts = Array.from({ length: random.pick([1, 1, 1, 2, 3]) }, () =>
      free
        .splice(0, 1 + random.below(2))
        .map((key) => ({ seed: this.#seed, key, value: random.percent(25) ? null : run })),
    );
    const saw = new Set(headersByRun(device.catchUp()).keys());
    const seen = { ...device.home.reading.cursors };
    const write: Write = { run, device: device.key.id, parts, saw, fate: 'either' };
    this.writes.push(write);
    try {
      log.append(
        parts.map((rows) => ({
          change: { table, shape, run, rows: rows.length, seen },
          stagedFile: mount.stage(Buffer.from(JSON.stringify(rows))),
        })),
      );
      write.fate = 'kept';
    } catch (error) {
      if (!(error instanceof PowerCut)) throw error;
    }
    if (device === this.revoked) write.fate = 'gone';
    device.push();
    return run;
  }

  async #deliverSome(): Promise<void> {
    for (let left = this.random.below(8); left >= 0; left--) {
      const ready = this.network.routes.filter(({ canDeliver }) => canDeliver);
      if (ready.length > 0) this.random.pick(ready).deliver(false);
      await this.#letWork();
    }
  }

  /** Often only a little, so that the next thing happens in the middle of what the sessions are doing. */
  async #letWork(): Promise<void> {
    if (this.random.percent(40)) return allAtRest();
    for (let left = this.random.below(40); left > 0; left--) await Promise.resolve();
  }

  /** Some devices can reach only each other. It lasts until the next one. */
  #partition(): void {
    const apart = new Set(this.devices.filter(() => this.random.percent(25)));
    for (const route of this.network.routes) {
      route.hasRelay = apart.has(route.from) === apart.has(route.to);
      if (!route.hasRelay) route.cut();
    }
  }

  #stop(device: Device): void {
    device.saveMemory();
    device.crash();
  }

  /** The seed's one rare happening. */
  #turn(device: Device): void {
    if (this.#twist === 'erase') this.#erase(device);
    else if (this.#twist === 'clone' || this.#twist === 'snapshot') this.#clone(device);
    else if (this.#twist === 'revoke') this.#revoke(device);
    else if (this.#twist === 'restore' && this.#backup) this.#restore(this.#backup);
    else if (this.#twist === 'restore') {
      device.saveMemory();
      this.#backup = { device, home: device.copyHome() };
    }
  }

  #erase(device: Device): void {
    const held = headersByRun(device.catchUp());
    const write = this.random.shuffle(this.writes).find(({ run }) => held.has(run));
    const headers = held.get(write?.run ?? '');
    if (!write || !headers?.[0]) return;
    const { log, mount } = device.start();
    mount.writesLeft = Infinity;
    log.append([], { [headers[0].log]: headers.map(({ seq }) => seq) });
    write.fate = 'gone';
    device.push();
  }

  #clone(original: Device): void {
    const clone = new Device(this.devices.length, original.key, this);
    original.saveMemory();
    clone.home = original.copyHome(this.mayFork);
    this.network.join(clone, original);
    this.network.join(clone, this.random.pick(this.devices));
    this.devices.push(clone);
    if (this.mayFork) for (const twin of [original, clone]) this.write(this.wake(twin));
    this.#twist = 'none';
  }

  #restore({ device, home }: { device: Device; home: Home }): void {
    device.crash();
    device.home = home;
    const elsewhere = this.devices.flatMap((any) => [...headersByRun(any.home.reading.pages.flat()).keys()]);
    for (const write of this.writes) {
      if (write.device === device.key.id && !elsewhere.includes(write.run)) write.fate = 'either';
    }
    this.#twist = 'none';
  }

  #revoke(device: Device): void {
    const { log, mount } = device.start();
    if (log.members().length < keys.length) return;
    const revoked = this.random.pick(this.devices.filter((other) => other !== device));
    const held = headersByRun(device.catchUp());
    mount.writesLeft = Infinity;
    log.revoke(revoked.key.id);
    for (const write of this.writes) {
      if (write.device === revoked.key.id && !held.has(write.run)) write.fate = 'gone';
    }
    this.revoked = revoked;
    this.#twist = 'none';
    device.push();
  }
}
