/** The limits that cost nothing to check, and so come before any other work. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import type { Settings } from '../../../lib/coordinator-settings.ts';
import { addressToCaller, createRateLimit } from '../rate-limit.ts';
import { Refusal } from './route.ts';

export interface Admission {
  admitAddress(request: IncomingMessage, response: ServerResponse): void;
  admitKey(device: string): void;
}

export function createAdmission({ limits, behindProxy }: Settings): Admission {
  const openByAddress = new Map<string, number>();
  const admitAddress = refuseOver(limits.addressRequestsPerSecond, 'address');

  function countOpen(address: string, change: number): number {
    const open = (openByAddress.get(address) ?? 0) + change;
    if (open === 0) openByAddress.delete(address);
    else openByAddress.set(address, open);
    return open;
  }

  return {
    admitKey: refuseOver(limits.keyRequestsPerSecond, 'device'),
    admitAddress(request, response) {
      const forwarded = String(request.headers['x-forwarded-for']).split(',').at(-1)?.trim() ?? '';
      const seen = behindProxy && isIP(forwarded) ? forwarded : request.socket.remoteAddress;
      const address = addressToCaller(seen ?? '');
      admitAddress(address);
      response.once('close', () => countOpen(address, -1));
      if (countOpen(address, 1) <= limits.addressOpenRequests) return;
      const message = `One address may have ${limits.addressOpenRequests} requests open. Let some finish.`;
      throw new Refusal('rate', message, 1);
    },
  };
}

function refuseOver(perSecond: number, who: string): (caller: string) => void {
  const secondsToWait = createRateLimit(perSecond);
  return (caller) => {
    const seconds = secondsToWait(caller);
    if (seconds === 0) return;
    const message = `One ${who} may make ${perSecond} requests a second. Try again in ${seconds} s.`;
    throw new Refusal('rate', message, seconds);
  };
}

/** Going over the limit leaves the socket open, so that the refusal can be read. */
export async function readBody(request: IncomingMessage, limitBytes: number): Promise<Buffer> {
  const tooLarge = (): Refusal =>
    new Refusal('size', `The body is over the limit of ${limitBytes} bytes. Send less.`);
  if (Number(request.headers['content-length']) > limitBytes) throw tooLarge();
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    bytes += chunk.length;
    if (bytes > limitBytes) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
