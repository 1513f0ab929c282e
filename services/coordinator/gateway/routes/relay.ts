import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { parseOrExplain } from '../../../../lib/bus.ts';
import { acknowledgement, lettersToPage, longestWaitMs } from '../../../../lib/coordinator-protocol.ts';
import type { WireLetter } from '../../../../lib/coordinator-protocol.ts';
import { wakeSubject } from '../../state.ts';
import { jsonBodyBytes, parseJson, Refusal, type Call, type Route, type RouteParts } from '../route.ts';

const whole = z.coerce.number().int().nonnegative().default(0);
const pollQuery = z.object({ after: whole, wait: whole });

export function relayRoutes({ bus, nats, limits }: RouteParts): Route[] {
  async function send({ node, captured: [to = ''], body }: Call): Promise<void> {
    await bus.call('relay.send', { from: node, to, sealed: body.toString('base64') });
  }

  async function collect(node: string, after: number): Promise<WireLetter[]> {
    const letters = await bus.call('relay.collect', { node, after });
    if (!letters) throw new Refusal('unregistered', 'This node has no record here. Announce it first.');
    return letters.map((letter) => ({ ...letter, sealed: Buffer.from(letter.sealed, 'base64') }));
  }

  async function receive({ node, query, dropped, rest }: Call): Promise<Buffer> {
    const { after, wait } = parseOrExplain(pollQuery, Object.fromEntries(query));
    const waitMs = Math.min(wait, longestWaitMs);
    const poll = randomUUID();
    let woken = Promise.withResolvers<void>();
    const over = new AbortController();
    const wake = (): void => woken.resolve();
    for (const signal of [over.signal, dropped]) signal.addEventListener('abort', wake);
    if (dropped.aborted) return lettersToPage([]);
    await bus.call('relay.pollStarted', { node, poll, waitMs });
    const timer = setTimeout(() => over.abort(), waitMs);
    const subscription = nats.subscribe(wakeSubject(node), { callback: wake });
    try {
      // Subscribed before the first look, so that no letter falls between the two.
      await nats.flush();
      let letters = await collect(node, after);
      rest();
      while (letters.length === 0) {
        await woken.promise;
        // No last look: a letter whose wake-up was lost is found by the next poll's first.
        if (over.signal.aborted || dropped.aborted) break;
        woken = Promise.withResolvers();
        letters = await collect(node, after);
      }
      return lettersToPage(letters);
    } finally {
      clearTimeout(timer);
      subscription.unsubscribe();
      // The end of a poll that ran its time was recorded with its start.
      if (!over.signal.aborted || dropped.aborted)
        await bus.call('relay.pollEnded', { node, poll, dropped: dropped.aborted });
    }
  }

  async function acknowledge({ node, body }: Call): Promise<void> {
    await bus.call('relay.acknowledge', { node, ids: parseJson(acknowledgement, body).ids });
  }

  async function leave({ node }: Call): Promise<void> {
    await bus.call('relay.leave', { node });
  }

  return [
    { method: 'POST', path: /^\/v1\/letters\/([^/]+)$/, bodyBytes: limits.letterBytes, answer: send },
    { method: 'GET', path: /^\/v1\/letters$/, bodyBytes: 0, answer: receive },
    { method: 'POST', path: /^\/v1\/acknowledge$/, bodyBytes: jsonBodyBytes, answer: acknowledge },
    { method: 'POST', path: /^\/v1\/leave$/, bodyBytes: 0, answer: leave },
  ];
}
