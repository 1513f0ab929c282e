/** One coordinator, as a node sees it: who is registered there, and a channel to each of them. */
import { nodeToDevice, type Endpoints } from '../../../lib/contracts/ids.ts';
import type { NatKind } from '../../../lib/contracts/mesh.ts';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import type { Channel } from '../channel.ts';
import { createCoordinatorClient } from '../coordinator/client.ts';
import type { ClientParts, CoordinatorClient, Registered } from '../coordinator/types.ts';
import { createEarlyRetry } from './backoff.ts';
import { Post, type PostParts } from './post.ts';

export interface RelayParts
  extends ClientParts, Pick<PostParts, 'peers' | 'onFrame' | 'onCall' | 'onTraffic' | 'onRecovery'> {
  whereabouts(): { endpoints: Endpoints; nat: NatKind };
}

const patienceMs = 5_000;
const patienceAfterFailureMs = 2_000;

export class Relay {
  readonly url: string;
  /** Why the coordinator is out of reach, if it is. */
  problem: string | null = null;
  stunServers: string[] = [];

  readonly #parts: RelayParts;
  readonly #client: CoordinatorClient;
  readonly #post: Post;
  readonly #earlyRetry = createEarlyRetry(() => this.#parts.onRecovery());
  readonly #channelByNode = new Map<string, Channel>();
  readonly #writtenSinceAnnouncing = new Set<string>();
  readonly #sending = new Set<{ node: string; abandon(reason: Error): void }>();
  #registered = new Map<string, Registered>();
  #letterBytes: number | null = null;
  #mayHaveChanged = false;
  /** Something besides a wait for mail has failed since the last announcement. */
  #isBehind = false;

  constructor(parts: RelayParts) {
    this.url = parts.url;
    this.#parts = parts;
    this.#client = createCoordinatorClient(parts);
    this.#post = new Post({
      ...parts,
      client: this.#client,
      node: `${parts.key.id}.${parts.instance}`,
      onProblem: (error) => {
        this.problem = messageOf(error);
        this.#mayHaveChanged = true;
      },
      // When a copy of a coordinator dies, a cycle from each of its devices would swamp the others.
      onRecovery: () => (this.#isBehind ? parts.onRecovery() : void (this.problem = null)),
    });
  }

  /** The coordinator is not trusted to list only peers. */
  get registered(): Registered[] {
    return [...this.#registered.values()].filter(({ node }) => this.#parts.peers().has(nodeToDevice(node)));
  }

  find(node: string): Registered | undefined {
    return this.#registered.get(node);
  }

  /** Waits a few seconds for work with the coordinator, which then goes on alone: one that hangs must stop nothing. */
  async waitBriefly(work: Promise<void>): Promise<void> {
    const { promise: givenUp, resolve: giveUp } = Promise.withResolvers<void>();
    const timer = setTimeout(
      () => {
        this.problem ??= `The coordinator at ${this.url} is not answering. Check it and the network.`;
        giveUp();
      },
      this.problem === null ? patienceMs : patienceAfterFailureMs,
    );
    await Promise.race([work, givenUp]).finally(() => clearTimeout(timer));
  }

  /** Asks for the coordinator's STUN servers and limits, once and after each failure. An answer ends no problem. */
  async describe(): Promise<boolean> {
    if (this.#letterBytes !== null && this.problem === null && !this.#mayHaveChanged) return true;
    try {
      const { stun, messageBytes } = await this.#client.describe();
      this.stunServers = stun;
      this.#letterBytes = messageBytes;
      this.#mayHaveChanged = false;
      return true;
    } catch (error) {
      this.problem = messageOf(error);
      this.#noteFailure(error);
      return false;
    }
  }

  announce(): Promise<boolean> {
    return this.#attempt(async () => {
      this.#writtenSinceAnnouncing.clear();
      this.#isBehind = false;
      const allowed = [...this.#parts.peers().keys()];
      const found = await this.#client.announce({ allowed, ...this.#parts.whereabouts() });
      this.#registered = new Map(found.map((entry) => [entry.node, entry]));
      void this.#post.listen();
    });
  }

  collect(): Promise<boolean> {
    return this.#attempt(() => this.#post.collect());
  }

  settled(): Promise<void> {
    return this.#post.settled();
  }

  /** A call that is lost only delays a direct path until the next cycle. */
  call(node: string): void {
    if (!this.find(node)?.online) return;
    this.#post.call(node, this.#parts.whereabouts().endpoints).catch(() => undefined);
  }

  channelTo(node: string): Channel {
    return this.#channelByNode.getOrInsertComputed(node, () => ({
      kind: 'relay',
      send: (frame) => {
        const { promise: abandoned, reject: abandon } = Promise.withResolvers<void>();
        const sending = { node, abandon };
        this.#sending.add(sending);
        const sent = this.#send(node, frame);
        sent.catch((error: unknown) => this.#noteFailure(error));
        return Promise.race([sent, abandoned]).finally(() => this.#sending.delete(sending));
      },
      isCarrying: () => this.#writtenSinceAnnouncing.has(node) || (this.find(node)?.waiting ?? 0) > 0,
    }));
  }

  /** Fails the sends to a node that are under way, so that a slow coordinator does not hold up a direct link. */
  abandonSends(to: string): void {
    for (const { node, abandon } of this.#sending)
      if (node === to) abandon(new Error('A direct link has taken over.'));
  }

  async close(): Promise<void> {
    this.#earlyRetry.cancel();
    this.#post.close();
    await this.#client.close();
  }

  async #send(node: string, frame: Buffer): Promise<void> {
    this.#letterBytes ??= (await this.#client.describe()).messageBytes;
    this.#writtenSinceAnnouncing.add(node);
    await this.#post.send(node, frame, this.#letterBytes);
  }

  async #attempt(work: () => Promise<void>): Promise<boolean> {
    try {
      await work();
      this.problem = null;
    } catch (error) {
      this.problem = messageOf(error);
      this.#noteFailure(error);
    }
    return this.problem === null;
  }

  #noteFailure(error: unknown): void {
    this.#isBehind = true;
    if (error instanceof ShenasError && error.kind === 'unavailable') this.#earlyRetry.noteFailure();
  }
}
