/** The mesh's side of lib/coordinator-protocol.ts. */
import { nodeId, nodeToDevice } from '../../../lib/contracts/ids.ts';
import { bodyOf, notUnderstood, readJson, refusalCodeOf } from '../../../lib/coordinator-client/answers.ts';
import {
  createSignedClient,
  jsonBody,
  transferMs,
  type Wish,
} from '../../../lib/coordinator-client/signed.ts';
import * as protocol from '../../../lib/coordinator-protocol.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { ClientParts, CoordinatorClient, Registered } from './types.ts';

type Announcement = Parameters<CoordinatorClient['announce']>[0];

const leaveMs = 1_000;
const nodeListBytes = 1024 * 1024;

export function createCoordinatorClient(parts: ClientParts): CoordinatorClient {
  const { key, instance } = parts;
  const closing = new AbortController();
  const connection = createSignedClient(parts, closing.signal);
  let lastAnnounced: Announcement | undefined;
  let hasPolled = false;

  /** Mends, once, a record that expired. */
  async function call(wish: Wish): Promise<Buffer> {
    let answer = await connection.request(wish);
    if (refusalCodeOf(answer) === 'unregistered' && lastAnnounced && wish.path !== '/v1/announce') {
      await announce(lastAnnounced);
      answer = await connection.request(wish);
    }
    return bodyOf(answer, connection.url);
  }

  async function announce(record: Announcement): Promise<Registered[]> {
    lastAnnounced = record;
    const body = await call({
      method: 'POST',
      path: '/v1/announce',
      body: jsonBody(record),
      answerBytes: nodeListBytes,
    });
    const nodes = readJson(protocol.announced, body)?.nodes;
    if (!nodes) throw notUnderstood(connection.url);
    const own = `${key.id}.${instance}`;
    return nodes.filter(({ node }) => node !== own && record.allowed.includes(nodeToDevice(node)));
  }

  return {
    announce,
    async describe() {
      const { stunPorts, limits } = await connection.describe();
      // Only ports are taken from the answer, so a coordinator cannot aim this device at another host.
      return {
        stun: stunPorts.map((port) => `${connection.url.hostname}:${port}`),
        messageBytes: limits.letterBytes,
      };
    },
    async send(to, sealed) {
      if (!nodeId.safeParse(to).success) {
        throw new ShenasError('invalid', 'A letter needs a node id. Address it to <device>.<instance>.');
      }
      await call({ method: 'POST', path: `/v1/letters/${to}`, body: sealed, timeoutMs: transferMs });
    },
    async receive({ after, waitMs, signal }) {
      const wait = Math.max(0, Math.min(Math.round(waitMs), protocol.longestWaitMs));
      hasPolled = true;
      const page = await call({
        method: 'GET',
        path: `/v1/letters?after=${after}&wait=${wait}`,
        answerBytes: protocol.largestPageBytes,
        timeoutMs: wait + transferMs,
        signal: signal ? AbortSignal.any([signal, closing.signal]) : closing.signal,
      });
      const letters = protocol.pageToLetters(page, after);
      if (!letters) throw notUnderstood(connection.url);
      return letters;
    },
    async acknowledge(ids) {
      for (let start = 0; start < ids.length; start += protocol.lettersPerPage) {
        const body = jsonBody({ ids: ids.slice(start, start + protocol.lettersPerPage) });
        await call({ method: 'POST', path: '/v1/acknowledge', body });
      }
    },
    async close() {
      if (closing.signal.aborted) return;
      closing.abort();
      if (hasPolled) {
        const signal = AbortSignal.timeout(leaveMs);
        // Untold, the coordinator notices by itself a moment later.
        await Promise.allSettled([connection.request({ method: 'POST', path: '/v1/leave', signal })]);
      }
      connection.close();
    },
  };
}
