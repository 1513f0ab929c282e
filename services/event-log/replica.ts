/** What the log gives to peers, and what it takes from them. Nothing is stored before it is checked. */
import type {
  EventSet,
  Fork,
  Holdings,
  Parcel,
  Receipt,
  SignedRecord,
} from '../../lib/contracts/event-log.ts';
import { publicKeyToDeviceId, sha256 } from '../../lib/device-key.ts';
import { ShenasError } from '../../lib/errors.ts';
import type { Chain } from './chain.ts';
import { orDamage } from './damage.ts';
import type { HeldLogs } from './held-logs.ts';
import type { LogStorage } from './log-files.ts';
import { eventToSignedRecord, readNote, signedRecordToEvent, writeNote, type OwnedEvent } from './notes.ts';
import { createRecordDecoder, type SignedEvent } from './record.ts';

export interface Replica {
  holdings(): Holdings;
  forks(): Fork[];
  compare(heads: Holdings['heads']): SignedRecord[];
  statements(): SignedRecord[];
  /** Returns whether any was new. */
  acceptStatements(records: SignedRecord[]): boolean;
  export(request: { log: string; after: number; limit: number }): Parcel;
  accept(parcel: Parcel): Receipt;
}

type Offered = OwnedEvent & { payloadFile: string | null };

const headHashLength = 16;
const parcelBytes = 2 * 1024 * 1024;

export function createReplica(logs: HeldLogs, storage: LogStorage): Replica {
  /** For each forked log, the signed event that contradicts ours. */
  const rivals = readNote(storage, 'forks');
  const isForked = (log: string): boolean => rivals.some(({ header }) => header.log === log);
  const isMember = (device: string | undefined): boolean =>
    logs.verdict.members.some(({ id }) => id === device);
  const sharedChains = (): Chain[] => logs.chains.filter(({ owner }) => isMember(owner?.device));
  const shortHash = ({ hash }: SignedEvent): string => hash.slice(0, headHashLength);
  const recordAt = (chain: Chain, seq: number): SignedRecord =>
    eventToSignedRecord({ ...chain.record(seq), owner: chain.owner?.key ?? '' });

  /** The events that are signed by the log's owner, follow one another, and are not past a revocation. */
  function check({ owner, log, events }: Parcel): { offered: Offered[]; refusal: string | null } {
    const device = publicKeyToDeviceId(owner);
    const held = logs.find(log);
    const offered: Offered[] = [];
    const refuse = (refusal: string): ReturnType<typeof check> => ({ offered, refusal });
    if (!isMember(device)) return refuse('its writer is not a member');
    if (held && held.owner?.key !== owner) return refuse('the log belongs to another key');
    const decode = held?.owner?.decode ?? createRecordDecoder(owner);
    for (const { line, payloadFile } of events) {
      const event = decode(Buffer.from(line));
      if ('fault' in event) return refuse(event.fault);
      const { header } = event;
      const before = offered.at(-1);
      const follows = !before || (header.prev === before.hash && header.seq === before.header.seq + 1);
      if (header.log !== log || !follows) return refuse('it does not follow from the event before it');
      if (header.seq > logs.verdict.limit(device, log)) return refuse('its writer was revoked');
      if (payloadFile === null && header.payload !== null && !logs.verdict.named.has(log, header.seq)) {
        // A record that shows a fork comes without its payload, and is never added to the log.
        const isWitness = held && (header.seq <= held.length || contradicts(held, event, held.length));
        if (!isWitness) return refuse('its payload is missing');
      }
      if (payloadFile !== null && sha256(storage.readStaged(payloadFile)) !== header.payload) {
        return refuse('its payload does not match its hash');
      }
      offered.push({ ...event, owner, payloadFile });
    }
    return { offered, refusal: null };
  }

  function contradicts(chain: Chain, { header, hash }: SignedEvent, upTo: number): boolean {
    if (header.seq <= upTo) return hash !== (chain.soundRecord(header.seq)?.hash ?? hash);
    return header.seq === upTo + 1 && header.prev !== chain.hashAt(upTo);
  }

  /** For a peer with `length` events of the log, none known to differ. Without this, a lost witness hides a fork. */
  function proveFork(chain: Chain, length: number): SignedRecord[] {
    const rival = rivals.find(({ header }) => header.log === chain.id);
    const seq = Math.min(rival?.header.seq ?? 0, chain.length);
    if (!rival || seq === 0 || seq > length) return [];
    const mayHoldRival = length > chain.length;
    return [eventToSignedRecord(rival), ...(mayHoldRival ? [recordAt(chain, seq)] : [])];
  }

  function refill(chain: Chain, offered: Offered[]): number {
    const wanted = logs.wanted()[chain.id] ?? [];
    const found = offered.filter(({ header, payloadFile }) => payloadFile && wanted.includes(header.seq));
    for (const event of found) keepPayload(chain, event);
    return found.length;
  }

  /** Returns how many damaged events the offered ones made whole. */
  function mend(chain: Chain, offered: Offered[]): number {
    const damaged = new Set(chain.damaged);
    return offered.filter((event) => {
      const { seq } = event.header;
      if (!damaged.has(seq)) return false;
      if (chain.mendHeader(event) && seq <= chain.length) logs.noteAdded(chain, [event]);
      if (chain.soundRecord(seq)?.hash !== event.hash) return false;
      if (event.payloadFile) keepPayload(chain, event);
      return !(orDamage(() => chain.read(seq, logs.verdict.named.has(chain.id, seq))) instanceof ShenasError);
    }).length;
  }

  function listWanted(): EventSet {
    const wanted = logs.wanted();
    for (const [log, seqs] of Object.entries(logs.damaged()))
      wanted[log] = [...new Set([...seqs, ...(wanted[log] ?? [])])];
    return wanted;
  }

  function keepPayload({ id, files }: Chain, { header, payloadFile }: Offered): void {
    if (payloadFile && !logs.verdict.erased.has(id, header.seq)) files.adoptPayload(header.seq, payloadFile);
    else files.removePayload(header.seq);
  }

  function extend(chain: Chain, offered: Offered[]): number {
    if (offered.some((event) => contradicts(chain, event, chain.received))) chain.dropUnfinished();
    const fresh = offered.filter(({ header }) => header.seq > chain.received);
    if (fresh[0]?.header.seq !== chain.received + 1) return 0;
    logs.leave(chain.id);
    const counted = chain.length;
    const resumed = chain.received;
    for (const event of fresh) keepPayload(chain, event);
    chain.extend(fresh);
    const finished = fresh.filter(({ header }) => header.seq <= chain.length);
    const earlier = finished.length > 0 ? resumed - counted : 0;
    logs.noteAdded(chain, [
      ...Array.from({ length: earlier }, (_, at) => chain.record(counted + 1 + at)),
      ...finished,
    ]);
    return fresh.length;
  }

  return {
    holdings() {
      const chains = sharedChains();
      const heads = chains.flatMap((chain) => chain.soundHead(logs.counted(chain)) ?? []);
      const unfinished = chains.filter(({ length, received }) => received > length);
      return {
        heads: Object.fromEntries(heads.map((head) => [head.header.log, [head.header.seq, shortHash(head)]])),
        partial: Object.fromEntries(unfinished.map(({ id, received }) => [id, received])),
        closed: rivals.map(({ header }) => header.log),
        wanted: listWanted(),
        statements: logs.verdict.digest,
      };
    },

    forks: () => rivals.map(({ header: { log, device, seq } }) => ({ log, device, seq })),

    compare: (heads) =>
      sharedChains().flatMap((chain) => {
        const [seq, hash] = heads[chain.id] ?? [0];
        if (seq > chain.length) logs.leave(chain.id);
        const ours = seq > 0 && seq <= logs.counted(chain) ? chain.soundRecord(seq) : null;
        const differs = ours !== null && hash !== shortHash(ours);
        return differs ? [recordAt(chain, seq)] : proveFork(chain, seq);
      }),

    statements: () => logs.verdict.shared.map(eventToSignedRecord),

    acceptStatements(records) {
      const held = new Set(logs.verdict.shared.map(({ line }) => line.toString()));
      const events = records.flatMap((record) =>
        held.has(record.line) ? [] : (signedRecordToEvent(record) ?? []),
      );
      return logs.statements.accept(events);
    },

    export({ log, after, limit }) {
      const chain = sharedChains().find(({ id }) => id === log);
      if (!chain?.owner) throw new ShenasError('not-found', `This device shares no log ${log}. Sync again.`);
      const events: Parcel['events'] = [];
      const last = Math.min(logs.counted(chain), after + limit);
      for (let seq = after + 1, bytes = 0; seq <= last && bytes < parcelBytes; seq++) {
        const event = orDamage(() => chain.read(seq, logs.verdict.named.has(log, seq)));
        if (event instanceof ShenasError) {
          if (events.length > 0) break;
          throw event;
        }
        const { line, payloadFile, payloadBytes } = event;
        events.push({ line: line.toString(), payloadFile });
        bytes += line.length + payloadBytes;
      }
      return { owner: chain.owner.key, log, events };
    },

    accept(parcel) {
      const nothing = { stored: 0, reached: 0, refusal: null, witness: null };
      if (isForked(parcel.log)) return nothing;
      const { offered, refusal } = check(parcel);
      const first = offered[0]?.header;
      const isStart = first?.seq === 1 && first.prev === null;
      const chain = logs.find(parcel.log) ?? (isStart ? logs.create(parcel.log, parcel.owner) : undefined);
      if (!chain) return { ...nothing, refusal };

      const mended = mend(chain, offered);
      const rival = offered.find((event) => contradicts(chain, event, chain.length));
      if (!rival) {
        const stored = mended + refill(chain, offered) + extend(chain, offered);
        return { stored, reached: offered.at(-1)?.header.seq ?? 0, refusal, witness: null };
      }
      logs.leave(chain.id);
      writeNote(storage, 'forks', [...rivals, rival]);
      rivals.push(rival);
      const seq = Math.min(rival.header.seq, chain.length);
      return { ...nothing, witness: seq > 0 ? recordAt(chain, seq) : null };
    },
  };
}
