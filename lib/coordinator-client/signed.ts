/** Signed requests to a coordinator, on its clock. The mesh and the learner each put their own calls on top. */
import { description, format, type Description } from '../coordinator-protocol.ts';
import { signRequest } from '../coordinator-signature.ts';
import type { DeviceKey } from '../device-key.ts';
import { bodyOf, notUnderstood, readJson } from './answers.ts';
import { createConnection, type HttpAnswer, type HttpRequest } from './http.ts';

export interface ClientParts {
  url: string;
  key: DeviceKey;
  instance: string;
  /** Dials this address and no other. */
  confineTo: string | undefined;
}

export type Wish = Pick<HttpRequest, 'method' | 'path'> & Partial<HttpRequest>;

export interface SignedClient {
  url: URL;
  describe(): Promise<Description>;
  /** Mends, once, a clock that jumped or a coordinator that was set up anew. */
  request(wish: Wish): Promise<HttpAnswer>;
  close(): void;
}

/** `aheadMs` is how far the coordinator's clock is ahead of this device's. */
type Learnt = Description & { aheadMs: number };

const answerMs = 15_000;
const smallAnswerBytes = 16_384;
/** For a large body on a slow line. */
export const transferMs = 90_000;

/** `closing` ends every request that brings no signal of its own. */
export function createSignedClient(
  { url, key, instance, confineTo }: ClientParts,
  closing: AbortSignal,
): SignedClient {
  const connection = createConnection(url, confineTo);
  const defaults = {
    body: Buffer.alloc(0),
    answerBytes: smallAnswerBytes,
    timeoutMs: answerMs,
    signal: closing,
  };
  let learnt: Learnt | undefined;

  async function learn(signal = closing): Promise<Learnt> {
    const answer = await connection.request({ ...defaults, method: 'GET', path: '/v1/describe', signal });
    const described = readJson(description, bodyOf(answer, connection.url));
    if (!described) throw notUnderstood(connection.url);
    return (learnt = { ...described, aheadMs: described.now - Date.now() });
  }

  function sendSigned(wish: Wish, { id, aheadMs }: Learnt): Promise<HttpAnswer> {
    const request = { ...defaults, ...wish };
    const signed = { ...request, coordinator: id, host: connection.url.host };
    const authorize = (): string => signRequest(signed, { key, instance, time: Date.now() + aheadMs });
    return connection.request({ ...request, authorize });
  }

  return {
    url: connection.url,
    describe: () => learn(),
    async request(wish) {
      const answer = await sendSigned(wish, learnt ?? (await learn(wish.signal)));
      return answer.status === 401 ? sendSigned(wish, await learn(wish.signal)) : answer;
    },
    close: connection.close,
  };
}

export function jsonBody(value: object): Buffer {
  return Buffer.from(JSON.stringify({ format, ...value }));
}
