/**
 * The exchange with one node, over whichever channel it is given. It has no timer and no socket.
 *
 * `receive` stores what arrives and notes what is due in return. One pump does all of the sending: a state if one
 * is due, then whatever the peer's last state lacks. Nothing waits for an answer. What was sent and never
 * confirmed is sent again by a later `cycle`, or when the peer says that it missed it.
 */
import type { Holdings, SignedRecord } from '../../../lib/contracts/event-log.ts';
import { messageOf, ShenasError } from '../../../lib/errors.ts';
import { createSerial } from '../../../lib/serial.ts';
import type { Channel } from '../channel.ts';
import type { LogPort } from './log-port.ts';
import { decodeMessage, encodeMessage, holdingsToDigest } from './messages.ts';
import type { Addresses, Message, Shipment, State } from './messages.ts';
import { chooseStep } from './choose-step.ts';
import { measureSkew } from './clock-skew.ts';
import { nothingSent, type PeerMemory } from './peer-memory.ts';

export interface SessionParts {
  device: string;
  log: LogPort;
  /** Changed in place. */
  memory: PeerMemory;
  nowMs(): number;
  /** The memory has changed. `stored` counts the events that were new. */
  onProgress(stored: number): void;
  onAddresses(addresses: Addresses): void;
}

export class Session {
  /** Why the last thing to send or to store failed. Cleared when events move again. */
  problem: string | null = null;

  readonly #parts: SessionParts;
  readonly #receiving = createSerial();
  #channel: Channel | null = null;
  #due: Pick<State, 'ask' | 'answer' | 'missed'> | null = null;
  #queued: Message[] = [];
  /** The proofs of forks sent since the last cycle. Each is answered by a state, which must not call it up again. */
  readonly #witnessed = new Set<string>();
  #askedAt: number | null = null;
  #theirDigest: string | null = null;
  /** A new direct channel carries no events until the peer has said on it what it holds. */
  #awaitsState = false;
  /** A send failed. The next try waits for news from the peer, or for a cycle. */
  #blocked = false;
  #isAnswered = false;
  /** Something that arrived was not stored, and the peer does not know. */
  #hasDropped = false;
  #isStoring = false;
  /** Once a cycle, so that events that a peer keeps refusing are not sent in a loop. */
  #mayRepeat = true;
  #pumping: Promise<void> | null = null;
  #pumpAgain = false;
  /** The pump has found something to send, and is not just looking. */
  #isSending = false;

  constructor(parts: SessionParts) {
    this.#parts = parts;
  }

  /** True when nothing is being sent or stored, and the last `ask` has its answer. */
  get isQuiet(): boolean {
    return !this.#pumping && !this.#isStoring && !this.#due?.ask && this.#askedAt === null;
  }

  get isSending(): boolean {
    return this.#pumping !== null;
  }

  get isDirect(): boolean {
    return this.#channel?.kind === 'direct';
  }

  use(channel: Channel | null): void {
    if (channel === this.#channel) return;
    const isDirect = channel?.kind === 'direct';
    if (isDirect || this.#channel?.kind === 'direct') this.#parts.memory.sent = nothingSent();
    this.#channel = channel;
    this.#awaitsState = isDirect;
    this.#blocked = false;
    if (isDirect) this.ask();
    else void this.push();
  }

  ask(): void {
    this.#due = { ...this.#due, ask: true, ...(this.#hasDropped && { missed: true }) };
    this.#hasDropped = false;
    void this.push();
  }

  tell(addresses: Addresses): void {
    this.#queued = [
      ...this.#queued.filter(({ type }) => type !== 'addresses'),
      { type: 'addresses', nodes: addresses },
    ];
    void this.push();
  }

  /** Tries again whatever may have been lost. Through the relay, a peer that is up to date is sent nothing. */
  async cycle(): Promise<void> {
    const { log, memory } = this.#parts;
    const channel = this.#channel;
    this.#blocked = false;
    this.#mayRepeat = true;
    if (channel && !this.#isSending && !channel.isCarrying()) {
      memory.sent = nothingSent();
      if (this.#queued.length === 0) this.#witnessed.clear();
      const inStep =
        memory.theirs && holdingsToDigest(memory.theirs) === holdingsToDigest(await log.holdings());
      // This home may have been put back to an earlier day, so each start asks until it has an answer.
      if (!inStep || !this.#isAnswered || this.#askedAt !== null || this.#awaitsState)
        this.#due = { ...this.#due, ask: true };
      else if (channel.kind === 'direct') this.#due ??= {};
    }
    void this.push();
  }

  /** Sends all that is due, and resolves when that is done or has failed. */
  push(): Promise<void> {
    this.#pumpAgain = true;
    return (this.#pumping ??= this.#pump());
  }

  /** Resolves once the frame's events are on disk. It never rejects: the peer will send them again. */
  receive(frame: Buffer, kind: Channel['kind']): Promise<void> {
    return this.#receiving(async () => {
      this.#isStoring = true;
      try {
        if (await this.#isAllowed()) await this.#handle(decodeMessage(frame), kind);
      } catch (error) {
        this.#hasDropped = true;
        this.problem = `What it sent could not be stored: ${messageOf(error)}`;
      }
      this.#isStoring = false;
      this.#blocked = false;
      void this.push();
    });
  }

  async #handle(message: Message | null, kind: Channel['kind']): Promise<void> {
    if (!message) this.problem = 'It sent a message of a newer release. Upgrade shenas on this device.';
    else if (message.type === 'addresses') this.#parts.onAddresses(message.nodes);
    else if (message.type === 'events') await this.#takeEvents(message);
    else if (message.type === 'statements') {
      await this.#parts.log.acceptStatements(message.records);
      this.#due ??= {};
    } else if (kind === 'direct' || this.#channel?.kind !== 'direct') await this.#takeState(message, kind);
  }

  async #takeEvents(shipment: Shipment): Promise<void> {
    const { log, memory, onProgress } = this.#parts;
    const { stored, reached, refusal, witness } = await log.accept(shipment);
    if (refusal) this.problem = `An event that it sent of log ${shipment.log} was refused: ${refusal}.`;
    else if (stored > 0) this.problem = null;
    if (witness) this.#queueWitness(shipment.log, witness);
    // What came from it must not go back to it.
    if (reached > (memory.sent.cursors[shipment.log] ?? 0)) memory.sent.cursors[shipment.log] = reached;
    this.#due ??= {};
    onProgress(stored);
  }

  async #takeState(state: State, kind: Channel['kind']): Promise<void> {
    const { log, memory, nowMs, onProgress } = this.#parts;
    const clock = { now: nowMs(), askedAt: this.#askedAt, knownMs: memory.clockSkewMs };
    memory.clockSkewMs = measureSkew(state, { ...clock, isDirect: kind === 'direct' });
    this.#theirDigest = state.digest;
    if (state.ask) this.#due = { ...this.#due, answer: state.now };
    const ours = await log.holdings();
    this.#noteLosses(state, ours);
    const isSame = state.digest === holdingsToDigest(ours);
    const theirs = state.holdings ?? (isSame ? { ...ours, partial: {} } : null);
    if (!theirs) {
      this.#due = { ...this.#due, ask: true };
      return;
    }
    if (isSame) this.problem = null;
    else for (const [id, head] of Object.entries(theirs.heads)) await this.#compare(id, head, ours, theirs);
    if (state.answer === this.#askedAt) {
      this.#askedAt = null;
      this.#isAnswered = true;
    }
    this.#awaitsState = false;
    memory.theirs = theirs;
    memory.heardAt = nowMs();
    onProgress(0);
  }

  /** Two devices that are never on together may never see an empty mailbox at a cycle. */
  #noteLosses({ ask, sent = {}, missed }: State, ours: Holdings): void {
    const { memory } = this.#parts;
    if (ask) memory.sent = { ...nothingSent(), cursors: memory.sent.cursors };
    if (missed && (ask || this.#mayRepeat)) {
      this.#mayRepeat = false;
      memory.sent = nothingSent();
    }
    const lacks = ([log, seq]: [string, number]): boolean =>
      !ours.closed.includes(log) && seq > (ours.partial[log] ?? ours.heads[log]?.[0] ?? 0);
    if (!missed && Object.entries(sent).some(lacks)) this.#due = { ...this.#due, missed: true };
  }

  async #compare(
    id: string,
    head: Holdings['heads'][string],
    ours: Holdings,
    theirs: Holdings,
  ): Promise<void> {
    const agrees = String(head) === String(ours.heads[id]) && !ours.closed.includes(id);
    if (agrees || theirs.closed.includes(id)) return;
    for (const witness of await this.#parts.log.compare({ [id]: head })) this.#queueWitness(id, witness);
  }

  #queueWitness(log: string, { owner, line }: SignedRecord): void {
    if (this.#witnessed.has(line)) return;
    this.#witnessed.add(line);
    this.#queued.push({ type: 'events', owner, log, events: [{ line, payload: null }] });
  }

  async #pump(): Promise<void> {
    // Lets `push` note the pump before it can end.
    await Promise.resolve();
    while (this.#pumpAgain) {
      this.#pumpAgain = false;
      const channel = this.#channel;
      if (!channel || this.#blocked) break;
      try {
        if (await this.#sendNext(channel)) this.#pumpAgain = true;
      } catch (error) {
        if (channel !== this.#channel) continue;
        this.#blocked = true;
        // A link that closes is no news.
        if (channel.kind === 'relay' || isOverLimit(error)) this.problem = messageOf(error);
      }
    }
    this.#pumping = null;
    this.#isSending = false;
  }

  #send(channel: Channel, message: Message): Promise<void> {
    this.#isSending = true;
    return channel.send(encodeMessage(message));
  }

  async #sendNext(channel: Channel): Promise<boolean> {
    const { log, memory, onProgress } = this.#parts;
    if (!(await this.#isAllowed())) return false;
    if (this.#due) {
      await this.#sendState(channel);
      return true;
    }
    const queued = this.#queued.shift();
    if (queued) {
      await this.#send(channel, queued);
      return true;
    }
    const ours = await log.holdings();
    const step = memory.theirs && !this.#awaitsState && chooseStep(log, ours, memory.theirs, memory.sent);
    if (!step) return false;
    // One damaged log must not hold up the others.
    const message = await step.load().catch((error: unknown) => {
      this.problem = messageOf(error);
      return null;
    });
    if (message) await this.#send(channel, message);
    step.mark(message);
    onProgress(0);
    return true;
  }

  async #sendState(channel: Channel): Promise<void> {
    const due = this.#due;
    this.#due = null;
    const now = this.#parts.nowMs();
    if (due?.ask) this.#askedAt = now;
    try {
      const holdings = await this.#parts.log.holdings();
      const digest = holdingsToDigest(holdings);
      const isKnown = channel.kind === 'direct' && digest === this.#theirDigest;
      await this.#send(channel, {
        type: 'state',
        now,
        digest,
        ...due,
        ...(channel.kind === 'relay' && { sent: this.#parts.memory.sent.cursors }),
        ...(isKnown ? {} : { holdings }),
      });
    } catch (error) {
      this.#due = Object.assign({}, due, this.#due);
      throw error;
    }
  }

  /** Asked at every step: the very last message may have revoked either side. */
  async #isAllowed(): Promise<boolean> {
    const members = await this.#parts.log.members();
    return (
      members[0]?.revoked === false &&
      members.some(({ id, revoked }) => id === this.#parts.device && !revoked)
    );
  }
}

function isOverLimit(error: unknown): boolean {
  return error instanceof ShenasError && error.kind === 'limit';
}
