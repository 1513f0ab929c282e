import type { EventSet } from '../../lib/contracts/event-log.ts';
import { sha256, type DeviceKey } from '../../lib/device-key.ts';
import { Chain, publicKeyToOwnerFile, type Draft } from './chain.ts';
import type { DamageNote } from './damage.ts';
import type { LogStorage } from './log-files.ts';
import type { LastAppend, OwnLog } from './own-log.ts';
import type { SignedEvent } from './record.ts';
import { Statements, type Verdict } from './statements.ts';

export interface HeldLogsParts {
  storage: LogStorage;
  key: DeviceKey;
  ownLog: OwnLog;
  damageNote?: DamageNote;
  nowMs(): number;
  /** This device's name, until a statement gives it one. */
  name?: string;
}

/** A clock past this is not followed, so that logical time stays a safe integer. */
const latestTime = Date.UTC(2200, 0) * 1000;

/** Every log that this device holds, and how much of each counts. It signs only in its own. */
export class HeldLogs {
  readonly statements: Statements;
  readonly #parts: HeldLogsParts;
  readonly #chainById = new Map<string, Chain>();
  #last: LastAppend | null;
  #erasedBy: Verdict | undefined;
  #notedDamage: string;

  constructor(parts: HeldLogsParts) {
    const { storage, key, ownLog, name = key.id.slice(0, 8) } = parts;
    this.#parts = parts;
    this.#last = ownLog.recall();
    this.statements = new Statements(storage, { id: key.id, key: key.publicKey, name });
    for (const id of storage.list()) this.#open(id);
    this.#restoreLastRecord();
    this.#removeErased();
    const damaged = parts.damageNote?.recall() ?? {};
    this.#notedDamage = JSON.stringify(damaged);
    this.recheck(damaged);
  }

  get chains(): Chain[] {
    return [...this.#chainById.values()];
  }

  get verdict(): Verdict {
    return this.statements.verdict;
  }

  get lastAppend(): LastAppend | null {
    return this.#last;
  }

  find(id: string): Chain | undefined {
    return this.#chainById.get(id);
  }

  create(id: string, owner: string): Chain {
    this.#parts.storage.create(id, publicKeyToOwnerFile(owner));
    return this.#open(id);
  }

  limit({ id, owner }: Chain): number {
    return owner ? this.verdict.limit(owner.device, id) : Infinity;
  }

  /** Events past a revocation's cut stay on disk, since that revocation may itself prove void. */
  counted(chain: Chain): number {
    return Math.min(chain.length, this.limit(chain));
  }

  /** Payloads that are gone because of an erasure that no longer counts. */
  wanted(): EventSet {
    const missing = (chain: Chain): number[] =>
      this.verdict.spared
        .of(chain.id)
        .filter((seq) => seq <= this.counted(chain) && !chain.files.readPayload(seq));
    const entries = this.chains.map((chain): [string, number[]] => [chain.id, missing(chain)]);
    return Object.fromEntries(entries.filter(([, seqs]) => seqs.length > 0));
  }

  /** The events found damaged so far, of those that count. */
  damaged(): EventSet {
    const entries = this.chains.map((chain): [string, number[]] => [
      chain.id,
      chain.damaged.filter((seq) => seq <= this.limit(chain)),
    ]);
    const damaged = Object.fromEntries(entries.filter(([, seqs]) => seqs.length > 0));
    if (JSON.stringify(damaged) !== this.#notedDamage) this.#parts.damageNote?.remember(damaged);
    this.#notedDamage = JSON.stringify(damaged);
    return damaged;
  }

  recheck(suspects: EventSet): void {
    for (const chain of this.chains)
      chain.recheck(suspects[chain.id] ?? [], (seq) => this.verdict.named.has(chain.id, seq));
    this.damaged();
  }

  append(drafts: Draft[]): void {
    const { key, ownLog, nowMs } = this.#parts;
    const own = this.#ownChain();
    // Past every event held, so that a later write wins even when the clock has gone back.
    const afterHeads = this.chains.map((chain) => {
      const after = (chain.soundHead(this.counted(chain))?.header.time ?? -1) + 1;
      return chain === own ? after : Math.min(after, latestTime);
    });
    const events = own.append(drafts, key, Math.max(Math.min(nowMs() * 1000, latestTime), ...afterHeads));
    this.#last = { log: own.id, seq: own.length, device: key.id, line: events.at(-1)?.line.toString() };
    ownLog.remember(this.#last);
    this.noteAdded(own, events);
  }

  /** To be called when events have come to count in a chain. */
  noteAdded({ owner }: Chain, events: SignedEvent[]): void {
    if (owner) for (const event of events) this.statements.noteInChain({ ...event, owner: owner.key });
    this.#removeErased();
  }

  /** Someone else has written to that log. If it is this device's, going on with it would fork it. */
  leave(log: string): void {
    if (this.#last?.log !== log || this.#last.ended) return;
    this.#last = { ...this.#last, ended: true };
    this.#parts.ownLog.remember(this.#last);
  }

  /** Only a log that this key wrote, and that still has all it was given, can go on without forking. */
  #ownChain(): Chain {
    const { key, ownLog } = this.#parts;
    const last = this.#last;
    const kept = last && !last.ended && last.device === key.id ? this.find(last.log) : undefined;
    const isWhole =
      kept && last && kept.length >= last.seq && (kept.length === 0 || kept.soundRecord(kept.length));
    return isWhole ? kept : this.create(ownLog.newId(), key.publicKey);
  }

  /** Completes a log that was cut inside the last event that this home wrote. */
  #restoreLastRecord(): void {
    const { log = '', line } = this.#parts.ownLog.recallRecord?.() ?? {};
    const chain = this.find(log);
    const event = line ? chain?.owner?.decode(Buffer.from(line)) : undefined;
    if (!chain || !event || 'fault' in event || event.header.seq !== chain.received + 1) return;
    const { seq, prev, payload } = event.header;
    if (prev !== (seq === 1 ? null : chain.soundRecord(seq - 1)?.hash)) return;
    const bytes = chain.files.readPayload(seq);
    if (payload !== null && (!bytes || sha256(bytes) !== payload)) return;
    chain.extend([event]);
    this.noteAdded(chain, [event]);
  }

  #open(id: string): Chain {
    const files = this.#parts.storage.open(id);
    const chain = new Chain(id, files, (event, owner) => this.statements.noteInChain({ ...event, owner }));
    this.#chainById.set(id, chain);
    return chain;
  }

  #removeErased(): void {
    const { verdict } = this;
    if (this.#erasedBy === verdict) return;
    for (const { id, files } of this.chains)
      for (const seq of verdict.erased.of(id)) files.removePayload(seq);
    this.#erasedBy = verdict;
  }
}
