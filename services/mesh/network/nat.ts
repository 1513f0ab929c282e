import type { Endpoint } from '../../../lib/contracts/ids.ts';
import type { Diagnosis } from '../../../lib/contracts/mesh.ts';
import { distinct, endpointToText, isLoopback, sameEndpoint } from './addresses.ts';
import type { StunResult } from './stun-client.ts';

const failures = {
  silent: 'did not answer',
  unreadable: 'answered without an IPv4 address',
  unresolved: 'is not a host and port that could be found',
  confined: 'is outside SHENAS_MESH_HOST',
};

export function mappedEndpoints(results: StunResult[]): Endpoint[] {
  return results.flatMap((result) => (result.outcome === 'mapped' ? [result.mapped] : []));
}

/** Judges how the NAT maps. How it filters is not tested: that takes a server with two addresses. */
export function classifyNat(results: StunResult[], local: Endpoint[]): Diagnosis['nat'] {
  const { kind, explanation } = judge(results, local);
  const notes = results.flatMap(({ server, outcome }) =>
    outcome === 'mapped' ? [] : [`The STUN server ${server} ${failures[outcome]}.`],
  );
  return { kind, explanation: [explanation, ...notes].join(' ') };
}

function judge(results: StunResult[], local: Endpoint[]): Diagnosis['nat'] {
  const mapped = mappedEndpoints(results);
  const isOwn = (seen: Endpoint): boolean =>
    isLoopback(seen.host) || local.some((own) => sameEndpoint(own, seen));
  // A server on this side of the NAT sees the local address, and says nothing about the mapping.
  const translated = mapped.filter((seen) => !isOwn(seen));
  const seenAs = (endpoints: Endpoint[]): string => distinct(endpoints).map(endpointToText).join(' and ');

  if (mapped.length === 0) {
    const outcomes = new Set(results.map(({ outcome }) => outcome));
    return outcomes.has('silent') && !outcomes.has('unreadable')
      ? {
          kind: 'udp-blocked',
          explanation:
            'No STUN server answered: this network blocks UDP, or the servers are down. ' +
            'While UDP is blocked, peers on other networks are reached through the relay.',
        }
      : {
          kind: 'unknown',
          explanation:
            'No STUN server has told this device its public address. ' +
            'Use a coordinator, or name two STUN servers, to reach peers on other networks.',
        };
  }
  if (translated.length === 0)
    return {
      kind: 'none',
      explanation: `STUN sees this device at its own address, ${seenAs(mapped)}: no NAT lies between them.`,
    };
  if (translated.length === 1)
    return {
      kind: 'unknown',
      explanation:
        `This device is behind a NAT and is seen at ${seenAs(translated)}. ` +
        'Telling what kind takes answers from two STUN servers: name another.',
    };
  if (distinct(translated).length === 1)
    return {
      kind: 'endpoint-independent',
      explanation:
        `Every STUN server sees this device at ${seenAs(translated)}, so peers can punch a path to it. ` +
        'A peer behind a symmetric NAT may still need the relay.',
    };
  return {
    kind: 'symmetric',
    explanation:
      `The NAT gives each destination another address (${seenAs(translated)}), so peers cannot aim at it. ` +
      'Peers that accept UDP from anywhere are reached directly, and the others through the relay.',
  };
}
