import { BlockList, isIP, isIPv4 } from 'node:net';

function listOf(ranges: string): BlockList {
  const list = new BlockList();
  for (const [network = '', prefix] of ranges.split(/\s+/).map((range) => range.split('/'))) {
    list.addSubnet(network, Number(prefix), isIPv4(network) ? 'ipv4' : 'ipv6');
  }
  return list;
}

const loopback = listOf('127.0.0.0/8 ::1/128');
const specialV4 = `0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24
  192.168.0.0/16 198.18.0.0/15 224.0.0.0/3`;
/** A network with only IPv6 reaches IPv4 addresses under 64:ff9b::/96. */
const translated = specialV4.replace(
  /(\S+)\/(\d+)/g,
  (_, network, bits) => `64:ff9b::${network}/${96 + Number(bits)}`,
);
const special = listOf(
  `${specialV4} ${translated} ::/96 64:ff9b:1::/48 2001::/32 2002::/16 fc00::/7 fe80::/9 ff00::/8`,
);

function isIn(list: BlockList, address: string): boolean {
  return list.check(address, isIPv4(address) ? 'ipv4' : 'ipv6');
}

export function isLoopbackAddress(address: string): boolean {
  return isIP(address) !== 0 && isIn(loopback, address);
}

/** Not this machine, its networks, or a cloud's metadata service. */
export function isPublicAddress(address: string): boolean {
  return isIP(address) !== 0 && !address.includes('%') && !isIn(special, address);
}

export function isLoopbackHost(hostname: string): boolean {
  return hostname === 'localhost' || isLoopbackAddress(hostname.replace(/^\[|\]$/g, ''));
}
