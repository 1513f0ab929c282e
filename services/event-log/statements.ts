/**
 * The statements that this device holds, and what follows from them. Each is an event of its author's log, but
 * also travels on its own, ahead of the logs: a revocation must not wait behind a large import.
 */
import { statementHeader, type Member } from '../../lib/contracts/event-log.ts';
import { sha256 } from '../../lib/device-key.ts';
import type { LogStorage } from './log-files.ts';
import { decideMembership, ofKind, type Membership, type Said } from './membership.ts';
import { readNote, writeNote, type OwnedEvent } from './notes.ts';

export interface Verdict extends Membership {
  /** Those that peers get. */
  shared: OwnedEvent[];
  digest: string;
  /** The erasures that count and whose logs are here, and with them the rows that survive them. */
  erased: EventIds;
  /** Named by any erasure: only these payloads may be absent. */
  named: EventIds;
  /** Named by a void erasure alone. */
  spared: EventIds;
}

type Held = Said & { event: OwnedEvent; inChain: boolean };

class EventIds {
  readonly #seqsByLog = new Map<string, Set<number>>();

  constructor(erasures: Said<'erase'>[], except?: EventIds) {
    for (const [log, seqs] of erasures.flatMap(({ statement }) => Object.entries(statement.payloads))) {
      const held = this.#seqsByLog.get(log) ?? new Set();
      for (const seq of seqs) if (!except?.has(log, seq)) held.add(seq);
      this.#seqsByLog.set(log, held);
    }
  }

  has(log: string, seq: number): boolean {
    return this.#seqsByLog.get(log)?.has(seq) ?? false;
  }

  of(log: string): number[] {
    return [...(this.#seqsByLog.get(log) ?? [])];
  }
}

export class Statements {
  readonly #storage: LogStorage;
  readonly #self: Omit<Member, 'revoked'>;
  readonly #heldByHash = new Map<string, Held>();
  #verdict: Verdict | undefined;

  constructor(storage: LogStorage, self: Omit<Member, 'revoked'>) {
    this.#storage = storage;
    this.#self = self;
    for (const event of readNote(storage, 'statements')) this.#add(eventToHeld(event, false));
  }

  get verdict(): Verdict {
    return (this.#verdict ??= this.#decide());
  }

  all(): Said[] {
    return [...this.#heldByHash.values()];
  }

  /** Takes any event of a chain, and ignores all but statements. */
  noteInChain(event: OwnedEvent): void {
    if (event.header.payload === null) this.#add(eventToHeld(event, true));
  }

  /** Keeps those whose authors are known. Returns whether any was new. */
  accept(events: OwnedEvent[]): boolean {
    const offered = events.flatMap((event) =>
      this.#heldByHash.has(event.hash) ? [] : (eventToHeld(event, false) ?? []),
    );
    if (offered.length === 0) return false;
    const { known } = decideMembership(this.#self, [...this.all(), ...offered]);
    const accepted = offered.filter(({ author }) => known.has(author));
    if (accepted.length === 0) return false;
    const ahead = [...this.#heldByHash.values(), ...accepted].filter(({ inChain }) => !inChain);
    writeNote(
      this.#storage,
      'statements',
      ahead.map(({ event }) => event),
    );
    for (const held of accepted) this.#add(held);
    return true;
  }

  #add(held: Held | null): void {
    if (!held) return;
    this.#heldByHash.set(held.hash, held);
    this.#verdict = undefined;
  }

  #decide(): Verdict {
    const all = [...this.#heldByHash.values()].toSorted((a, b) => (a.hash < b.hash ? -1 : 1));
    const membership = decideMembership(this.#self, all);
    const shared = all.filter(({ author }) => membership.known.has(author));
    const isCut = ({ event: { header } }: Held): boolean =>
      header.seq > membership.limit(header.device, header.log);
    const effective = ofKind(
      all.filter((held) => held.inChain && !isCut(held)),
      'erase',
    );
    const erased = new EventIds(effective);
    return {
      ...membership,
      fingerprint: [...membership.fingerprint, ...effective.map(({ hash }) => hash)],
      shared: shared.map(({ event }) => event),
      digest: sha256(Buffer.from(shared.map(({ hash }) => hash).join())).slice(0, 16),
      erased,
      named: new EventIds(ofKind(all, 'erase')),
      spared: new EventIds(ofKind(all.filter(isCut), 'erase'), erased),
    };
  }
}

function eventToHeld(event: OwnedEvent, inChain: boolean): Held | null {
  const header = statementHeader.safeParse(event.body).data;
  if (!header) return null;
  return {
    hash: event.hash,
    author: header.device,
    time: header.time,
    statement: header.statement,
    event,
    inChain,
  };
}
