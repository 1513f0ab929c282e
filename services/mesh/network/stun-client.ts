/** Binding requests (RFC 5389) over the mesh's own socket, since a NAT maps each socket separately. */
import { randomBytes } from 'node:crypto';
import { lookup } from 'node:dns/promises';
import { isIPv4 } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Endpoint } from '../../../lib/contracts/ids.ts';
import { endpointToText, isUnicast, sameEndpoint } from './addresses.ts';

export type StunResult = { server: string } & (
  | { outcome: 'mapped'; mapped: Endpoint }
  /** `unreadable`: it answered, but with no IPv4 address. `confined`: it may not be dialled. */
  | { outcome: 'silent' | 'unreadable' | 'unresolved' | 'confined' }
);

export interface StunClient {
  /** One result a server; names for one address count once. */
  ask(servers: string[]): Promise<StunResult[]>;
  /** Whether the datagram answered a request. */
  receive(datagram: Buffer, from: Endpoint): boolean;
}

interface StunParts {
  send(datagram: Buffer, to: Endpoint): void;
  confineTo: string | undefined;
}

const waitsMs = [150, 250, 400, 700];
const lookupLimitMs = 2000;

export function createStunClient({ send, confineTo }: StunParts): StunClient {
  const waiting = new Map<string, { address: Endpoint; answer(datagram: Buffer): void }>();

  async function resolve(server: string): Promise<Endpoint | 'unresolved' | 'confined'> {
    const [, name, port] = /^(.+):(\d{1,5})$/.exec(server) ?? [];
    if (!name || Number(port) > 65_535) return 'unresolved';
    // A look-up is traffic too, so a confined device makes none.
    if (confineTo && (name === 'localhost' ? '127.0.0.1' : name) !== confineTo) return 'confined';
    const host = confineTo ?? (isIPv4(name) ? name : await nameToHost(name));
    const address = host && { host, port: Number(port) };
    return address && isUnicast(address) ? address : 'unresolved';
  }

  async function request(server: string, address: Endpoint): Promise<StunResult> {
    const { default: stun } = await import('stun');
    const id = randomBytes(12);
    const message = stun.createMessage(stun.constants.STUN_BINDING_REQUEST, id).toBuffer();
    const { promise: answered, resolve: answer } = Promise.withResolvers<Buffer>();
    waiting.set(id.toString('hex'), { address, answer });
    let datagram: Buffer | undefined;
    for (const waitMs of waitsMs) {
      send(message, address);
      datagram = await Promise.race([answered, sleep(waitMs, undefined, { ref: false })]);
      if (datagram) break;
    }
    waiting.delete(id.toString('hex'));
    if (!datagram) return { server, outcome: 'silent' };
    try {
      const response = stun.decode(datagram);
      const seen = response.getXorAddress() ?? response.getAddress();
      if (response.type !== stun.constants.STUN_BINDING_RESPONSE || !seen || !isIPv4(seen.address))
        return { server, outcome: 'unreadable' };
      const mapped = { host: seen.address, port: seen.port };
      return isUnicast(mapped) ? { server, outcome: 'mapped', mapped } : { server, outcome: 'unreadable' };
    } catch {
      return { server, outcome: 'unreadable' };
    }
  }

  return {
    async ask(servers) {
      const asked = new Set<string>();
      const results = servers.map(async (server): Promise<StunResult[]> => {
        const address = await resolve(server);
        if (typeof address === 'string') return [{ server, outcome: address }];
        if (asked.has(endpointToText(address))) return [];
        asked.add(endpointToText(address));
        return [await request(server, address)];
      });
      return (await Promise.all(results)).flat();
    },
    receive(datagram, from) {
      const open = waiting.get(datagram.toString('hex', 8, 20));
      if (!open || !sameEndpoint(open.address, from)) return false;
      open.answer(datagram);
      return true;
    },
  };
}

function nameToHost(name: string): Promise<string | undefined> {
  const found = lookup(name, { family: 4 }).then(
    ({ address }) => address,
    () => undefined,
  );
  return Promise.race([found, sleep(lookupLimitMs, undefined, { ref: false })]);
}
