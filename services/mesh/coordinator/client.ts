/** A device's side of lib/coordinator-protocol.ts. */
import { nodeId, nodeToDevice } from '../../../lib/contracts/ids.ts';
import * as protocol from '../../../lib/coordinator-protocol.ts';
import { signRequest } from '../../../lib/coordinator-signature.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { bodyOf, notUnderstood, readJson, refusalCodeOf } from './answers.ts';
import { createConnection, type HttpAnswer, type HttpRequest } from './http.ts';
import type { ClientParts, CoordinatorClient, Registered } from './types.ts';

type Wish = Pick<HttpRequest, 'method' | 'path'> & Partial<HttpRequest>;
type Announcement = Parameters<CoordinatorClient['announce']>[0];
/** `aheadMs` is how far the coordinator's clock is ahead of this device's. */
type Learnt = protocol.Description & { aheadMs: number };

const answerMs = 15_000;
/** For a letter or a page of them on a slow line. */
const transferMs = 90_000;
const leaveMs = 1_000;
const smallAnswerBytes = 16_384;
const nodeListBytes = 1024 * 1024;

export function createCoordinatorClient({ url, key, instance, confineTo }: ClientParts): CoordinatorClient {
  const connection = createConnection(url, confineTo);
  const closing = new AbortController();
  const defaults = {
    body: Buffer.alloc(0),
    answerBytes: smallAnswerBytes,
    timeoutMs: answerMs,
    signal: closing.signal,
  };
  let learnt: Learnt | undefined;
  let lastAnnounced: Announcement | undefined;
  let hasPolled = false;

  async function learn(signal = closing.signal): Promise<Learnt> {
    const answer = await connection.request({ ...defaults, method: 'GET', path: '/v1/describe', signal });
    const described = readJson(protocol.description, bodyOf(answer, connection.url));
    if (!described) throw notUnderstood(connection.url);
    return (learnt = { ...described, aheadMs: described.now - Date.now() });
  }

  function sendSigned(wish: Wish, { id, aheadMs }: Learnt): Promise<HttpAnswer> {
    const request = { ...defaults, ...wish };
    const signed = { ...request, coordinator: id, host: connection.url.host };
    const authorize = (): string => signRequest(signed, { key, instance, time: Date.now() + aheadMs });
    return connection.request({ ...request, authorize });
  }

  /** Mends, once each, a clock that jumped or a coordinator set up anew, and a record that expired. */
  async function call(wish: Wish): Promise<Buffer> {
    const attempt = async (): Promise<HttpAnswer> => sendSigned(wish, learnt ?? (await learn(wish.signal)));
    let answer = await attempt();
    if (answer.status === 401) answer = await sendSigned(wish, await learn(wish.signal));
    if (refusalCodeOf(answer) === 'unregistered' && lastAnnounced && wish.path !== '/v1/announce') {
      await announce(lastAnnounced);
      answer = await attempt();
    }
    return bodyOf(answer, connection.url);
  }

  async function announce(record: Announcement): Promise<Registered[]> {
    lastAnnounced = record;
    const body = await call({
      method: 'POST',
      path: '/v1/announce',
      body: json(record),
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
      const { stunPorts, limits } = await learn();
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
        const body = json({ ids: ids.slice(start, start + protocol.lettersPerPage) });
        await call({ method: 'POST', path: '/v1/acknowledge', body });
      }
    },
    async close() {
      if (closing.signal.aborted) return;
      closing.abort();
      if (learnt && hasPolled) {
        const signal = AbortSignal.timeout(leaveMs);
        // Untold, the coordinator notices by itself a moment later.
        await Promise.allSettled([sendSigned({ method: 'POST', path: '/v1/leave', signal }, learnt)]);
      }
      connection.close();
    },
  };
}

function json(value: object): Buffer {
  return Buffer.from(JSON.stringify({ format: protocol.format, ...value }));
}
