/** The ways between devices. No frame moves until the scenario says so. */
import { createHash } from 'node:crypto';
import type { Channel } from '../../services/mesh/channel.ts';
import { decodeMessage } from '../../services/mesh/exchange/messages.ts';
import type { Device, Process } from './device.ts';
import type { Random } from './random.ts';

/** One direction of a direct stream. It belongs to the two processes that opened it. */
interface Stream {
  frames: Buffer[];
  ends: (Process | null)[];
}

/** All that goes from one device to another. */
export class Route {
  readonly from: Device;
  readonly to: Device;
  /** The frames sent, but for the bare digest with which a direct stream is kept alive. */
  traffic = 0;
  /** Whether the relay takes letters for this route. It always gives out those that it has. */
  hasRelay = true;
  readonly #network: Network;
  #stream: Stream | null = null;
  readonly #letters: Buffer[] = [];
  readonly #relay: Channel = {
    kind: 'relay',
    isCarrying: () => this.#letters.length > 0,
    send: async (frame) => {
      if (!this.hasRelay) throw new Error('The relay cannot be reached.');
      if (this.#letters.length >= this.#network.quota) throw new Error('The mailbox is full.');
      this.#network.trace.update(frame);
      this.traffic++;
      this.#letters.push(frame);
    },
  };

  constructor(from: Device, to: Device, network: Network) {
    this.from = from;
    this.to = to;
    this.#network = network;
  }

  get isDirect(): boolean {
    const [from, to] = this.#stream?.ends ?? [];
    return from === this.from.process && to === this.to.process;
  }

  get canDeliver(): boolean {
    return this.to.process !== null && (this.#letters.length > 0 || this.#hasFrames);
  }

  open(): void {
    const stream: Stream = { frames: [], ends: [this.from.process, this.to.process] };
    this.#stream = stream;
    this.from.sessionWith(this.to)?.use({
      kind: 'direct',
      isCarrying: () => stream.frames.length > 0,
      send: async (frame) => {
        if (this.#stream !== stream || !this.isDirect) throw new Error('The stream has ended.');
        this.#network.trace.update(frame);
        const message = decodeMessage(frame);
        if (message?.type !== 'state' || message.holdings || message.ask) this.traffic++;
        stream.frames.push(frame);
      },
    });
  }

  /** What was under way is lost. The sender does not know until `fallBack`. */
  cut(): void {
    this.#stream = null;
  }

  fallBack(): void {
    if (!this.isDirect) this.from.sessionWith(this.to)?.use(this.#relay);
  }

  /** An unreliable relay loses, repeats and reorders. */
  deliver(isReliable: boolean): void {
    const { random } = this.#network;
    const session = this.to.sessionWith(this.from);
    const isDirect = this.#hasFrames && (this.#letters.length === 0 || random.percent(70));
    const queue = isDirect ? (this.#stream?.frames ?? []) : this.#letters;
    const isOrderly = isDirect || isReliable;
    const [frame] = queue.splice(isOrderly || random.percent(50) ? 0 : random.below(queue.length), 1);
    if (!frame || (!isOrderly && random.percent(20))) return;
    if (!isOrderly && random.percent(15)) queue.push(frame);
    void session?.receive(frame, isDirect ? 'direct' : 'relay');
  }

  loseLetters(): void {
    this.#letters.length = 0;
  }

  get #hasFrames(): boolean {
    return this.isDirect && this.#stream?.frames.length !== 0;
  }
}

export class Network {
  readonly random: Random;
  /** The most letters that the relay holds for one route. */
  readonly quota: number;
  readonly routes: Route[] = [];
  /** Every frame sent, in order. */
  readonly trace = createHash('sha256');

  constructor(random: Random, leastQuota: number) {
    this.random = random;
    this.quota = random.pick([leastQuota, 4, 50]);
  }

  join(a: Device, b: Device): void {
    if (a === b || this.routes.some(({ from, to }) => from === a && to === b)) return;
    this.routes.push(new Route(a, b, this), new Route(b, a, this));
  }

  connect(route: Route): void {
    if (route.isDirect || !route.from.process || !route.to.process) return;
    for (const way of this.bothWays(route)) way.open();
  }

  bothWays({ from, to }: Route): Route[] {
    return this.routes.filter((route) => [from, to].includes(route.from) && [from, to].includes(route.to));
  }

  leaving(device: Device): Route[] {
    return this.routes.filter(({ from }) => from === device);
  }
}
