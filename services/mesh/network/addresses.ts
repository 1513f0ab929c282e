import { networkInterfaces } from 'node:os';
import type { Endpoint, Endpoints } from '../../../lib/contracts/ids.ts';
import type { Link } from './types.ts';

export interface OwnAddress {
  host: string;
  netmask: string;
}

const privateNetworks: OwnAddress[] = [
  { host: '10.0.0.0', netmask: '255.0.0.0' },
  { host: '100.64.0.0', netmask: '255.192.0.0' },
  { host: '169.254.0.0', netmask: '255.255.0.0' },
  { host: '172.16.0.0', netmask: '255.240.0.0' },
  { host: '192.168.0.0', netmask: '255.255.0.0' },
];

/** Loopback stands in when there is no network, so that homes on one machine still meet. */
export function readOwnAddresses(confineTo: string | undefined): OwnAddress[] {
  if (confineTo) return [{ host: confineTo, netmask: '255.255.255.255' }];
  const addresses = Object.values(networkInterfaces())
    .flatMap((entries) => entries ?? [])
    .filter(({ family, internal }) => family === 'IPv4' && !internal)
    .map(({ address, netmask }) => ({ host: address, netmask }));
  return addresses.length > 0 ? addresses : [{ host: '127.0.0.1', netmask: '255.0.0.0' }];
}

export function isLoopback(host: string): boolean {
  return host.startsWith('127.');
}

/** False for multicast, broadcast and unspecified addresses, which no peer can have. */
export function isUnicast({ host, port }: Endpoint): boolean {
  const first = Number.parseInt(host);
  return port > 0 && first > 0 && first < 224;
}

export function pathTo({ host }: Endpoint, own: OwnAddress[], announced: Endpoints): Link['path'] {
  if (isLoopback(host) || own.some((address) => isOnNetwork(host, address))) return 'local';
  const isAmong = (endpoints: Endpoint[]): boolean => endpoints.some((endpoint) => endpoint.host === host);
  // Until the peer has heard from STUN, only the range tells whether its address is a public one.
  const isPublic =
    announced.public.length > 0
      ? isAmong(announced.public)
      : !privateNetworks.some((network) => isOnNetwork(host, network));
  return isAmong(announced.local) && !isPublic ? 'local' : 'punched';
}

export function endpointToText({ host, port }: Endpoint): string {
  return `${host}:${port}`;
}

export function sameEndpoint(one: Endpoint, other: Endpoint): boolean {
  return one.host === other.host && one.port === other.port;
}

export function distinct(endpoints: Endpoint[]): Endpoint[] {
  return [...new Map(endpoints.map((endpoint) => [endpointToText(endpoint), endpoint])).values()];
}

function isOnNetwork(host: string, own: OwnAddress): boolean {
  return ((hostToBits(host) ^ hostToBits(own.host)) & hostToBits(own.netmask)) === 0;
}

function hostToBits(host: string): number {
  return host.split('.').reduce((bits, part) => (bits << 8) | Number(part), 0);
}
