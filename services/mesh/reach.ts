/** Every way to the other nodes of one key: a direct link where there is one, else the relay. */
import type { Logger } from 'pino';
import { nodeToDevice, type Endpoints } from '../../lib/contracts/ids.ts';
import type { MeshSettings, Path } from '../../lib/contracts/mesh.ts';
import type { DeviceKey } from '../../lib/device-key.ts';
import { coalesce } from '../../lib/serial.ts';
import type { Channel } from './channel.ts';
import { openNetwork } from './network/network.ts';
import type { Link, Network } from './network/types.ts';
import { Relay } from './relay/relay.ts';

export interface ReachParts {
  key: DeviceKey;
  instance: string;
  confineTo: string | undefined;
  preferredPort: number;
  discovers: boolean;
  settings(): MeshSettings;
  /** The public keys, by device id, of those that may be reached and may answer. */
  peers(): ReadonlyMap<string, string>;
  /** `channelTo(node)` may now give another answer. */
  onChannel(node: string): void;
  onEndpoints(node: string, endpoints: Endpoints): void;
  /** The coordinator is back after an outage, or may be. */
  onRecovery(): void;
  /** The next frame of that node waits for this one. */
  onFrame(node: string, frame: Buffer, via: Channel): Promise<void>;
  log: Pick<Logger, 'info' | 'warn'>;
}

export interface Route {
  path: Path | null;
  online: boolean;
  endpoint: string | null;
  sent: number;
  received: number;
}

type Traffic = Pick<Route, 'sent' | 'received'>;

export class Reach {
  relay: Relay | null = null;

  readonly #announceInTurn = coalesce(() => this.#announce());
  readonly #parts: ReachParts;
  readonly #directByNode = new Map<string, { link: Link; channel: Channel }>();
  /** Of the relay, and of links that have closed. */
  readonly #trafficByNode = new Map<string, Traffic>();
  #network!: Network;

  private constructor(parts: ReachParts) {
    this.#parts = parts;
  }

  static async open(parts: ReachParts): Promise<Reach> {
    const reach = new Reach(parts);
    reach.#network = await openNetwork({
      ...parts,
      stunServers: () => [...(reach.relay?.stunServers ?? []), ...parts.settings().stun],
      call: (node) => reach.relay?.call(node),
      onMoved: () => void reach.announce(),
      onLink: (link) => void reach.#serve(link),
    });
    return reach;
  }

  get network(): Network {
    return this.#network;
  }

  channelTo(node: string): Channel | null {
    if (!this.#parts.peers().has(nodeToDevice(node))) return null;
    const direct = this.#directByNode.get(node)?.channel;
    return direct ?? (this.relay?.find(node) ? this.relay.channelTo(node) : null);
  }

  routeTo(node: string): Route {
    const link = this.#directByNode.get(node)?.link;
    const registered = this.relay?.problem === null ? this.relay.find(node) : undefined;
    return {
      path: link?.path ?? (registered ? 'relay' : null),
      online: link !== undefined || registered?.online === true,
      endpoint: link ? `${link.endpoint.host}:${link.endpoint.port}` : null,
      ...add(this.#trafficByNode.get(node), link?.traffic()),
    };
  }

  /** Resolves when the search for a direct link has ended, and never rejects. */
  async connect(node: string, options?: { doubt: boolean }): Promise<boolean> {
    try {
      return (await this.#network.connect(node, options)) !== null;
    } catch (err) {
      this.#parts.log.warn({ node, err }, 'search failed');
      return false;
    }
  }

  /** Tells the coordinator where this node is and whom it allows, and learns the same of the others. */
  async announce(): Promise<void> {
    await this.relay?.waitBriefly(this.#announceInTurn());
  }

  /** Finds this node's addresses anew, and announces them. */
  async refresh(): Promise<void> {
    await this.#followSettings();
    const refreshed = this.#refresh();
    await (this.relay?.waitBriefly(refreshed) ?? refreshed);
  }

  async close(): Promise<void> {
    await Promise.all([this.#network.close(), this.relay?.close()]);
  }

  async #refresh(): Promise<void> {
    const isReachable = await this.relay?.describe();
    await this.#network.refresh();
    if (isReachable) await this.#announceInTurn();
  }

  async #followSettings(): Promise<void> {
    const url = this.#parts.settings().coordinator;
    const old = this.relay;
    if (url === (old?.url ?? null)) return;
    this.relay = url === null ? null : this.#openRelay(url);
    for (const { node } of old?.registered ?? []) this.#parts.onChannel(node);
    await old?.close();
  }

  #openRelay(url: string): Relay {
    const relay: Relay = new Relay({
      ...this.#parts,
      url,
      whereabouts: () => ({ endpoints: this.#network.endpoints(), nat: this.#network.nat() }),
      onTraffic: (node, traffic) => this.#count(node, traffic),
      onCall: (node, endpoints) => {
        this.#learn(node, endpoints, true);
        this.#noticeNewcomer(node);
      },
      onFrame: (node, frame) => {
        this.#noticeNewcomer(node);
        return this.#parts.onFrame(node, frame, relay.channelTo(node));
      },
    });
    return relay;
  }

  #noticeNewcomer(node: string): void {
    if (!this.relay?.find(node)?.online) void this.announce();
  }

  async #announce(): Promise<void> {
    const { relay } = this;
    const before = relay?.registered ?? [];
    if (!(await relay?.announce()) || !relay) return;
    for (const { node, endpoints, online } of relay.registered) {
      this.#learn(node, endpoints, false);
      if (online && !before.some((known) => known.node === node && known.online)) void this.connect(node);
    }
    for (const { node } of [...before, ...relay.registered]) this.#parts.onChannel(node);
  }

  #learn(node: string, endpoints: Endpoints, called: boolean): void {
    this.#network.learn(node, endpoints, { called });
    this.#parts.onEndpoints(node, endpoints);
  }

  async #serve(link: Link): Promise<void> {
    const { node } = link;
    const channel: Channel = { kind: 'direct', send: (frame) => link.send(frame), isCarrying: () => false };
    this.#directByNode.set(node, { link, channel });
    this.#parts.log.info({ node, path: link.path }, 'linked');
    this.#parts.onChannel(node);
    this.relay?.abandonSends(node);
    try {
      for await (const frame of link.frames) await this.#parts.onFrame(node, frame, channel);
    } catch (err) {
      this.#parts.log.warn({ node, err }, 'link failed');
      link.close();
    }
    this.#count(node, link.traffic());
    if (this.#directByNode.get(node)?.link !== link) return;
    this.#directByNode.delete(node);
    this.#parts.log.info({ node }, 'unlinked');
    // Until the coordinator says otherwise, a node that has left is off.
    const registered = this.relay?.find(node);
    if (registered) registered.online = false;
    this.#parts.onChannel(node);
  }

  #count(node: string, traffic: Traffic): void {
    this.#trafficByNode.set(node, add(this.#trafficByNode.get(node), traffic));
  }
}

function add(a: Traffic | undefined, b: Traffic | undefined): Traffic {
  return { sent: (a?.sent ?? 0) + (b?.sent ?? 0), received: (a?.received ?? 0) + (b?.received ?? 0) };
}
