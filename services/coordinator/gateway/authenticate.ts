import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { hex } from '../../../lib/contracts/ids.ts';
import { isSignedBy, type Credential, type SignedRequest } from '../../../lib/coordinator-signature.ts';
import { openBucket, type State } from '../state.ts';
import { Refusal } from './route.ts';

export interface Authenticator {
  /** Made once, and the same for every copy. */
  coordinator: string;
  /** Throws unless the request is signed, fresh and seen for the first time. */
  check(request: Omit<SignedRequest, 'coordinator'>, credential: Credential): Promise<void>;
}

const windowSeconds = 120;
/** A nonce outlives both sides of the window, with a minute for the clocks of copies that differ. */
const nonceSeconds = 2 * windowSeconds + 60;
const versioned = z.object({ format: z.literal(1) });

export async function openAuthenticator(state: State, now: () => number): Promise<Authenticator> {
  const nonces = await openBucket(state, 'nonces', versioned, { seconds: nonceSeconds });
  const identity = await openBucket(state, 'identity', versioned.extend({ id: hex(16) }), { seconds: 0 });
  let coordinator = randomBytes(16).toString('hex');
  await identity.change('id', (known) => ({ format: 1, id: (coordinator = known?.id ?? coordinator) }));

  return {
    coordinator,
    async check(request, credential) {
      if (!isSignedBy({ ...request, coordinator }, credential)) {
        const cure = "Use the coordinator's public URL; a proxy must pass the request on unchanged.";
        throw new Refusal('signature', `The signature does not fit this request. ${cure}`);
      }
      if (Math.abs(credential.time - now()) > windowSeconds * 1000) {
        const message = `The request's time is over ${windowSeconds} s off. Take the time from /v1/describe.`;
        throw new Refusal('clock', message);
      }
      if (!(await nonces.create(`${credential.device}.${credential.nonce}`, { format: 1 }))) {
        throw new Refusal('replay', 'This request was made before. Sign each one anew.');
      }
    },
  };
}
