import { randomBytes } from 'node:crypto';
import { signRequest } from '../../lib/coordinator-signature.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { createCoordinatorClient } from '../../services/mesh/coordinator/client.ts';

export const endpoints = { local: [{ host: '127.0.0.1', port: 4000 }], public: [] };

export function createNode(
  t,
  url,
  { key = createDeviceKey(randomBytes(32)), instance = randomBytes(4).toString('hex') } = {},
) {
  const client = createCoordinatorClient({ url, key, instance, confineTo: '127.0.0.1' });
  t.after(() => client.close());
  return {
    ...client,
    key,
    instance,
    node: `${key.id}.${instance}`,
    allow: (...peers) =>
      client.announce({ allowed: peers.map((peer) => peer.key.id), endpoints, nat: 'none' }),
    mail: () => client.receive({ after: 0, waitMs: 0 }),
  };
}

/** Two nodes that allow each other. */
export async function createPair(t, url, secondUrl = url) {
  const [a, b] = [createNode(t, url), createNode(t, secondUrl)];
  await a.allow(b);
  await b.allow(a);
  return [a, b];
}

/** A request signed once, to be sent as it is or with changes. */
export async function signed(
  url,
  { key, instance },
  { path, body = Buffer.alloc(0), time = Date.now(), ...other },
) {
  const { id } = await (await fetch(`${url}/v1/describe`)).json();
  const request = { coordinator: id, host: new URL(url).host, method: 'POST', path, body, ...other };
  const authorization = signRequest(request, { key, instance, time });
  return async (changes = {}) => {
    const sent = { url, path, body, authorization, ...changes };
    const response = await fetch(sent.url + sent.path, {
      method: 'POST',
      body: sent.body,
      headers: {
        authorization:
          typeof sent.authorization === 'function' ? sent.authorization(authorization) : sent.authorization,
      },
    });
    const text = await response.text();
    return {
      status: response.status,
      retryAfter: response.headers.get('retry-after'),
      ...(text && JSON.parse(text)),
    };
  };
}
