/** One simulated machine: the real event log and the real sessions, with a disk, a clock and a reader. */
import type { LoggedEvent } from '../../lib/contracts/event-log.ts';
import type { Cursors } from '../../lib/contracts/tables.ts';
import type { DeviceKey } from '../../lib/device-key.ts';
import { openEventLog, type EventLog } from '../../services/event-log/event-log.ts';
import type { LogPort } from '../../services/mesh/exchange/log-port.ts';
import { createPeerMemory, type PeerMemory } from '../../services/mesh/exchange/peer-memory.ts';
import { Session } from '../../services/mesh/exchange/session.ts';
import { Disk, Mount, PowerCut } from './disk.ts';
import type { Random } from './random.ts';

export interface World {
  random: Random;
  nowMs: number;
  /** What went wrong in a place where the code under test would catch an exception. */
  faults: string[];
}

/** What the store has read since it last had to start over. A `payloadFile` is replaced by that file's text. */
export interface Reading {
  generation: string;
  cursors: Cursors;
  pages: LoggedEvent[][];
}

export interface Home {
  disk: Disk;
  reading: Reading;
  memoryByPeer: Map<number, PeerMemory>;
}

export interface Process {
  mount: Mount;
  log: EventLog;
  port: LogPort;
  sessionByPeer: Map<number, Session>;
  memoryByPeer: Map<number, PeerMemory>;
}

/** Far more than any run needs: it ends a loop that would never let the simulation go on. */
const mostCalls = 100_000;

export class Device {
  readonly index: number;
  readonly key: DeviceKey;
  readonly #world: World;
  home: Home = {
    disk: new Disk(),
    reading: { generation: '', cursors: {}, pages: [] },
    memoryByPeer: new Map(),
  };
  skewMs = 0;
  #process: Process | null = null;

  constructor(index: number, key: DeviceKey, world: World) {
    this.index = index;
    this.key = key;
    this.#world = world;
  }

  /** Null while it is off. */
  get process(): Process | null {
    return this.#process?.mount.isDead ? null : this.#process;
  }

  start(): Process {
    if (this.process) return this.process;
    const mount = new Mount(this.home.disk, this.#world.random);
    const log = openEventLog({ storage: mount, ownLog: mount, key: this.key, nowMs: this.#nowMs });
    const memoryByPeer = structuredClone(this.home.memoryByPeer);
    this.#process = {
      mount,
      log,
      port: this.#createPort(log, mount),
      sessionByPeer: new Map(),
      memoryByPeer,
    };
    return this.#process;
  }

  /** What it knew of its peers falls back to when that was last saved. */
  crash(): void {
    if (this.#process) this.#process.mount.isDead = true;
  }

  saveMemory(): void {
    if (this.process) this.home.memoryByPeer = structuredClone(this.process.memoryByPeer);
  }

  copyHome(isSnapshot = false): Home {
    const { disk, ...rest } = this.home;
    return { disk: disk.copy(isSnapshot), ...structuredClone(rest) };
  }

  sessionWith(peer: Device): Session | undefined {
    if (!this.process) return undefined;
    const { sessionByPeer, memoryByPeer, port } = this.process;
    const memory = memoryByPeer.get(peer.index) ?? createPeerMemory();
    const session =
      sessionByPeer.get(peer.index) ??
      new Session({
        device: peer.key.id,
        log: port,
        memory,
        nowMs: this.#nowMs,
        onProgress: (stored) => stored > 0 && this.push(),
        onAddresses: () => undefined,
      });
    memoryByPeer.set(peer.index, memory);
    sessionByPeer.set(peer.index, session);
    return session;
  }

  push(): void {
    for (const session of this.process?.sessionByPeer.values() ?? []) void session.push();
  }

  /** Reads as the store does, and returns every event that counts here. */
  catchUp(): LoggedEvent[] {
    const { log, mount } = this.start();
    const { generation } = log.status();
    if (generation !== this.home.reading.generation)
      this.home.reading = { generation, cursors: {}, pages: [] };
    const { cursors, pages } = this.home.reading;
    for (let page = log.read(cursors); page.length > 0; page = log.read(cursors)) {
      for (const { header } of page) cursors[header.log] = header.seq;
      pages.push(
        page.map((event) =>
          event.kind === 'rows' ? { ...event, payloadFile: mount.read(event.payloadFile).toString() } : event,
        ),
      );
    }
    return pages.flat();
  }

  readonly #nowMs = (): number => this.#world.nowMs + this.skewMs;

  /** Like the bus, it answers later, and other work goes on meanwhile. */
  #createPort(log: EventLog, mount: Mount): LogPort {
    const { random, faults } = this.#world;
    let calls = 0;
    const call = async <T>(work: () => T): Promise<T> => {
      await Promise.resolve();
      if (mount.isDead) throw new PowerCut();
      try {
        if (++calls > mostCalls) throw new Error('a session never rests');
        return work();
      } catch (error) {
        if (!(error instanceof PowerCut)) faults.push(`device ${this.index}: ${String(error)}`);
        this.crash();
        throw error;
      }
    };
    return {
      members: () => call(log.members),
      holdings: () => call(log.holdings),
      compare: (heads) => call(() => log.compare(heads)),
      statements: () => call(log.statements),
      acceptStatements: (records) => call(() => log.acceptStatements(records) && this.push()),
      export: (request) =>
        call(() => {
          // Large payloads would end a parcel early, also in the middle of a write.
          const parcel = log.export({
            ...request,
            limit: Math.min(request.limit, random.pick([1, 2, 5, 200])),
          });
          const events = parcel.events.map(({ line, payloadFile }) => ({
            line,
            payload: payloadFile === null ? null : mount.read(payloadFile),
          }));
          return { ...parcel, events };
        }),
      accept: (shipment) =>
        call(() => {
          const events = shipment.events.map(({ line, payload }) => ({
            line,
            payloadFile: payload && mount.stage(payload),
          }));
          return log.accept({ ...shipment, events });
        }),
    };
  }
}
