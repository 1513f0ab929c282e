/** Who may write to a mailbox, and how much. */
import { LRUCache } from 'lru-cache';
import { nodeToDevice } from '../../../lib/contracts/ids.ts';
import { lettersPerPage, pageBytes, type WireLetter } from '../../../lib/coordinator-protocol.ts';
import type { Limits } from '../../../lib/coordinator-settings.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { LetterStream } from './letter-stream.ts';

export interface MailboxParts {
  stream: LetterStream;
  limits: Limits;
  allowedBy(node: string): Promise<string[] | null>;
}

export interface Mailboxes {
  send(from: string, to: string, sealed: Buffer): Promise<void>;
  collect(node: string, after: number): Promise<WireLetter[] | null>;
  acknowledge(node: string, ids: number[]): Promise<void>;
  keepOnly(node: string, allowed: string[]): Promise<void>;
  waiting(from: string, to: string): Promise<number>;
}

/** Of a record's life: two hours of 90 days. */
const recheckShare = 0.001;

export function createMailboxes({ stream, limits, allowedBy }: MailboxParts): Mailboxes {
  const lastTurnByMailbox = new Map<string, Promise<unknown>>();
  // A record goes only by old age, so the look into an empty mailbox need not ask for it each time.
  const recentlyRegistered = new LRUCache<string, true>({
    max: limits.connections,
    ttl: Math.ceil(limits.recordSeconds * 1000 * recheckShare),
  });

  /** Letters sent at once must not all pass the quota on the same count, nor slip in behind a shut-out. */
  async function inTurn(mailbox: string, work: () => Promise<void>): Promise<void> {
    const turn = (lastTurnByMailbox.get(mailbox) ?? Promise.resolve()).then(work, work);
    lastTurnByMailbox.set(mailbox, turn);
    try {
      await turn;
    } finally {
      if (lastTurnByMailbox.get(mailbox) === turn) lastTurnByMailbox.delete(mailbox);
    }
  }

  async function send(from: string, to: string, sealed: Buffer): Promise<void> {
    const sender = nodeToDevice(from);
    if (!(await allowedBy(to))?.includes(sender)) {
      const cure = 'Pair with it, and let it reach this coordinator once.';
      throw new ShenasError('not-found', `That node is unknown here, or does not allow this device. ${cure}`);
    }
    // Counted by device, since a sender can make up instances.
    const held = await stream.held(to, sender);
    const bytes = sum(held.map((some) => some.bytes)) + sealed.length;
    if (bytes > limits.pairBytes || sum(held.map((some) => some.letters)) >= limits.pairLetters) {
      const quota = `${limits.pairBytes} bytes in ${limits.pairLetters} letters`;
      const cure = 'Send more when it has collected them.';
      throw new ShenasError('limit', `At most ${quota} may wait for one recipient. ${cure}`);
    }
    await stream.append(to, from, sealed);
  }

  async function keepOnly(node: string, allowed: string[]): Promise<void> {
    const senders = new Set((await stream.held(node)).map(({ from }) => nodeToDevice(from)));
    for (const sender of senders.difference(new Set(allowed))) await stream.removeAll(node, sender);
  }

  async function collect(node: string, after: number): Promise<WireLetter[] | null> {
    const page: WireLetter[] = [];
    for (let bytes = 0; bytes < pageBytes && page.length < lettersPerPage;) {
      const letter = await stream.next(node, page.at(-1)?.id ?? after);
      if (!letter) break;
      page.push(letter);
      bytes += letter.sealed.length;
    }
    if (page.length === 0 && recentlyRegistered.has(node)) return [];
    // Asked last, and again here: another copy may have taken a letter while its sender was being shut out.
    const allowed = await allowedBy(node);
    if (!allowed) return null;
    recentlyRegistered.set(node, true);
    const welcome = page.filter(({ from }) => allowed.includes(nodeToDevice(from)));
    for (const letter of page) if (!welcome.includes(letter)) await stream.remove(node, letter.id);
    return welcome.length === 0 && page.length > 0 ? collect(node, after) : welcome;
  }

  return {
    send: (from, to, sealed) => inTurn(to, () => send(from, to, sealed)),
    keepOnly: (node, allowed) => inTurn(node, () => keepOnly(node, allowed)),
    collect,
    async acknowledge(node, ids) {
      for (const id of ids) await stream.remove(node, id);
    },
    waiting: async (from, to) => sum((await stream.held(to, from)).map(({ letters }) => letters)),
  };
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
