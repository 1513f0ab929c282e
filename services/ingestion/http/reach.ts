import { InputError } from '../../../lib/sdk/input-error.ts';
import { isLoopbackAddress, isLoopbackHost, isPublicAddress } from './addresses.ts';

/** All that one pipe may call. */
export interface Reach {
  /** From the manifest. */
  hosts: string[];
  /** Of the addresses that the person gave, which may be on their own network. */
  origins: string[];
}

/** Throws unless the pipe may call the URL. Returns the test for each address that its name resolves to. */
export function admit({ hosts, origins }: Reach, url: URL): (address: string) => boolean {
  const isGiven = origins.includes(url.origin);
  if (!isGiven && !hosts.some((host) => matches(host, url))) {
    throw new InputError(
      `The pipe may not call ${url.protocol}//${url.host}, which is not among the hosts in its manifest`,
      "Check the pipe's settings; if they are right, report this to the pipe's author",
    );
  }
  if (!isSecure(url)) {
    throw new InputError(`The pipe may call ${url.host} only over HTTPS`, "Report this to the pipe's author");
  }
  if (isLoopbackHost(url.hostname)) return isLoopbackAddress;
  return isGiven ? () => true : isPublicAddress;
}

export function isSecure({ protocol, hostname }: URL): boolean {
  return protocol === 'https:' || (protocol === 'http:' && isLoopbackHost(hostname));
}

function matches(host: string, { hostname, port, protocol }: URL): boolean {
  const usualPort = protocol === 'http:' ? '80' : '443';
  const [name = '', declaredPort = usualPort] = host.split(':');
  if (Number(declaredPort) !== Number(port || usualPort)) return false;
  // `*.0.0.1` must not stand for an address.
  if (name.startsWith('*.')) return hostname.endsWith(name.slice(1)) && !/^[\d.]+$/.test(hostname);
  return hostname === name;
}
