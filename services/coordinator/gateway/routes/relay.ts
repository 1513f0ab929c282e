import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { parseOrExplain } from '../../../../lib/bus.ts';
import { acknowledgement, lettersToPage, longestWaitMs } from '../../../../lib/coordinator-protocol.ts';
import type { WireLetter } from '../../../../lib/coordinator-protocol.ts';
import { jsonBodyBytes, parseJson, Refusal, type Call, type Route, type RouteParts } from '../route.ts';
import { listenForLetters } from '../wakes.ts';

const whole = z.coerce.number().int().nonnegative().default(0);
const pollQuery = z.object({ after: whole, wait: whole });

export function relayRoutes({ bus, nats, limits }: RouteParts): Route[] {
  const onLetter = listenForLetters(nats);

  async function send({ node, captured: [to = ''], body }: Call): Promise<void> {
    await bus.call('relay.send', { from: node, to, sealed: body.toString('base64') });
  }

  async function collect(
    node: string,
    after: number,
    starts?: { poll: string; waitMs: number },
  ): Promise<WireLetter[]> {
    const letters = await bus.call('relay.collect', { node, after, starts });
    if (!letters) throw new Refusal('unregistered', 'This node has no record here. Announce it first.');
    return letters.map((letter) => ({ ...letter, sealed: Buffer.from(letter.sealed, 'base64') }));
  }

  async function receive({ node, query, dropped, rest }: Call): Promise<Buffer> {
    const { after, wait } = parseOrExplain(pollQuery, Object.fromEntries(query));
    const waitMs = Math.min(wait, longestWaitMs);
    const poll = randomUUID();
    let woken = Promise.withResolvers<void>();
    let isOver = false;
    const wake = (): void => woken.resolve();
    if (dropped.aborted) return lettersToPage([]);
    dropped.addEventListener('abort', wake);
    const timer = setTimeout(() => {
      isOver = true;
      wake();
    }, waitMs);
    // Before the first look, so that no letter falls between the two.
    const stopListening = onLetter(node, wake);
    let isStarted = false;
    try {
      let letters = await collect(node, after, { poll, waitMs });
      isStarted = true;
      rest();
      while (letters.length === 0) {
        await woken.promise;
        // No last look: a letter whose wake-up was lost is found by the next poll's first.
        if (isOver || dropped.aborted) break;
        woken = Promise.withResolvers();
        letters = await collect(node, after);
      }
      return lettersToPage(letters);
    } finally {
      clearTimeout(timer);
      stopListening();
      // The end of a poll that ran its time was recorded with its start.
      if (isStarted && (!isOver || dropped.aborted))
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
