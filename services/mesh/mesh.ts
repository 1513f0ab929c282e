/**
 * Keeps this device in step with the others. `Reach` owns the socket and the coordinator, each `Session` the
 * exchange with one node, and this file the members, the cycle and the state file.
 */
import type { Logger } from 'pino';
import type { Member } from '../../lib/contracts/event-log.ts';
import { nodeToDevice, type Endpoints } from '../../lib/contracts/ids.ts';
import type { DeviceKey } from '../../lib/device-key.ts';
import { coalesce } from '../../lib/serial.ts';
import type { Channel } from './channel.ts';
import type { LogPort } from './exchange/log-port.ts';
import type { Addresses } from './exchange/messages.ts';
import { Invitations, type InvitationsParts } from './pairing/invitations.ts';
import { Peers } from './peers.ts';
import type { Reach } from './reach.ts';
import type { StateFile } from './state-file.ts';

export interface MeshParts {
  key: DeviceKey;
  file: StateFile;
  eventLog: LogPort;
  confineTo: string | undefined;
  nowMs(): number;
  admit: InvitationsParts['admit'];
  /** Something that `mesh status` shows has changed. Called at most a few times a second. */
  onChange(): void;
  log: Pick<Logger, 'info' | 'warn'>;
}

const noticeMs = 250;

export class Mesh {
  readonly node: string;
  readonly peers: Peers;
  readonly invitations: Invitations;
  /** This device first. */
  members: Member[] = [];
  /** The events stored from peers since the start. */
  received = 0;
  /** Null until the person sets up a peer or a server: before that, no socket is open. */
  reach: Reach | null = null;

  /** Learns who is where, and tries again all that may have been lost. Direct links may follow later. */
  readonly cycle = coalesce(() => this.#cycle());
  /** To be called when the log has changed. */
  readonly follow = coalesce(() => this.#follow());

  readonly #parts: MeshParts;
  #keyByMember = new Map<string, string>();
  #opening: Promise<Reach> | null = null;
  #notice: NodeJS.Timeout | null = null;
  #toldAddresses = '';
  #closed = false;

  constructor(parts: MeshParts) {
    const { key, file, eventLog, nowMs, admit } = parts;
    this.#parts = parts;
    this.node = `${key.id}.${file.state.instance}`;
    this.invitations = new Invitations({ ownKey: key.publicKey, file, nowMs, admit });
    this.peers = new Peers({
      nodes: file.state.nodes,
      log: eventLog,
      nowMs,
      onProgress: (stored) => {
        this.received += stored;
        this.#changed();
      },
      onAddresses: (from, addresses) => this.#hearOf(from, addresses),
    });
  }

  open(): Promise<Reach> {
    return (this.#opening ??= this.#open().catch((error: unknown) => {
      this.#opening = null;
      throw error;
    }));
  }

  remember(node: string, endpoints: Endpoints): void {
    if (node === this.node || !this.#keyByMember.has(nodeToDevice(node))) return;
    this.peers.of(node).known.endpoints = endpoints;
    this.reach?.network.learn(node, endpoints);
    this.#changed();
  }

  async close(): Promise<void> {
    this.#closed = true;
    if (this.#notice) clearTimeout(this.#notice);
    for (const { session } of this.peers.all) if (session.isDirect) session.use(null);
    await (await this.#opening?.catch(() => null))?.close();
    this.#parts.file.save();
  }

  async #open(): Promise<Reach> {
    const { file } = this.#parts;
    const { Reach } = await import('./reach.ts');
    const reach = await Reach.open({
      ...this.#parts,
      instance: file.state.instance,
      preferredPort: file.state.port,
      discovers: true,
      settings: () => file.state.settings,
      peers: () => new Map([...this.invitations.guests(), ...this.#keyByMember]),
      onChannel: (node) => this.#reroute(node),
      onEndpoints: (node, endpoints) => this.remember(node, endpoints),
      onRecovery: () => this.#cycleInBackground(),
      onFrame: (node, frame, via) => this.#receive(node, frame, via),
    });
    this.reach = reach;
    file.state.port = reach.network.port;
    file.save();
    for (const [node, endpoints] of Object.entries(this.peers.addresses()))
      reach.network.learn(node, endpoints);
    return reach;
  }

  async #cycle(): Promise<void> {
    await this.#readMembers();
    const { coordinator, stun } = this.#parts.file.state.settings;
    const isSetUp =
      this.members.length > 1 ||
      coordinator !== null ||
      stun.length > 0 ||
      this.invitations.guests().size > 0;
    if (this.#closed || !(isSetUp || this.reach)) return;
    const reach = await this.open();
    reach.network.dropStrangers();
    // A peer on this network must not wait for a coordinator that is out of reach.
    for (const { node } of this.peers.all) void reach.connect(node);
    await reach.refresh();
    if (reach.relay?.problem === null) await reach.relay.settled();
    this.peers.prune(this.#keyByMember, (node) => reach.routeTo(node).online);
    for (const { node } of this.peers.all) if (reach.relay?.find(node)?.online) void reach.connect(node);
    this.#tellAddresses();
    await Promise.all(this.peers.all.map(({ session }) => session.cycle()));
    this.#changed();
  }

  #cycleInBackground(): void {
    this.cycle().catch((err: unknown) => this.#parts.log.warn({ err }, 'cycle failed'));
  }

  async #follow(): Promise<void> {
    if (await this.#readMembers()) {
      this.reach?.network.dropStrangers();
      this.peers.prune(this.#keyByMember, () => true);
      this.#cycleInBackground();
    }
    for (const { session } of this.peers.all) void session.push();
  }

  /** Returns whether a device has come or gone. */
  async #readMembers(): Promise<boolean> {
    const members = await this.#parts.eventLog.members();
    if (JSON.stringify(members) === JSON.stringify(this.members)) return false;
    const before = [...this.#keyByMember.keys()].join();
    const active = members[0]?.revoked ? [] : members.filter(({ revoked }) => !revoked);
    this.members = members;
    this.#keyByMember = new Map(active.map(({ id, key }) => [id, key]));
    // A new member's address arrives ahead of the statement that admits it.
    for (const { hearsay } of this.peers.all) this.#fillGaps(hearsay);
    this.#changed();
    return before !== [...this.#keyByMember.keys()].join();
  }

  #reroute(node: string): void {
    if (this.#closed || !this.reach || !this.#keyByMember.has(nodeToDevice(node))) return;
    const { session, known } = this.peers.of(node);
    const wasDirect = session.isDirect;
    session.use(this.reach.channelTo(node));
    if (session.isDirect && !wasDirect) session.tell(this.#addresses());
    // A slow coordinator may list a new peer only after the cycle has given up waiting.
    if (!session.isDirect && !known.memory.theirs && this.reach.routeTo(node).online) session.ask();
    this.#changed();
  }

  async #receive(node: string, frame: Buffer, via: Channel): Promise<void> {
    const device = nodeToDevice(node);
    if (this.#keyByMember.has(device)) return this.peers.of(node).session.receive(frame, via.kind);
    const reply = await this.invitations.answer(device, frame);
    // Not awaited: the relay sends nothing while it reads. A guest that hears nothing asks again.
    if (reply) via.send(reply).catch(() => undefined);
  }

  #addresses(): Addresses {
    return { ...this.peers.addresses(), ...(this.reach && { [this.node]: this.reach.network.endpoints() }) };
  }

  #tellAddresses(): void {
    const addresses = this.#addresses();
    const told = JSON.stringify(Object.entries(addresses).toSorted());
    if (told === this.#toldAddresses) return;
    this.#toldAddresses = told;
    for (const { session } of this.peers.all) if (session.isDirect) session.tell(addresses);
  }

  /** A node knows best where it is. Hearsay about a third fills only a gap. */
  #hearOf(from: string, addresses: Addresses): void {
    if (addresses[from]) this.remember(from, addresses[from]);
    this.peers.of(from).hearsay = addresses;
    this.#fillGaps(addresses);
  }

  #fillGaps(hearsay: Addresses): void {
    const known = this.peers.addresses();
    for (const [node, endpoints] of Object.entries(hearsay)) {
      if (known[node]) continue;
      this.remember(node, endpoints);
      void this.reach?.connect(node);
    }
  }

  #changed(): void {
    if (this.#closed) return;
    this.#notice ??= setTimeout(() => {
      this.#notice = null;
      try {
        this.#parts.file.save();
      } catch (err) {
        this.#parts.log.warn({ err }, 'state not saved');
      }
      this.#parts.onChange();
    }, noticeMs);
  }
}
