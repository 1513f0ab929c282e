import { description, format } from '../../lib/coordinator-protocol.ts';
import { signRequest } from '../../lib/coordinator-signature.ts';
import type { DeviceKey } from '../../lib/device-key.ts';
import { startCoordinator } from '../../test/support/coordinator.ts';
import type { Scope } from '../../test/support/stack.ts';
import { createSimulatedKey, instance, oneAddressLimits, whereabouts } from './simulated.ts';
import type { Stage } from './stage.ts';
import { coordinatorSteps, letterBytes, type PlannedRequest } from './workloads.ts';

type Step = (typeof coordinatorSteps)[number];
type Pair = [own: DeviceKey, peer: DeviceKey];

const pairCount = 500;

/** One coordinator on its own nats-server, with a thousand devices that allow each other in pairs. */
export async function openCoordinatorStage(scope: Scope): Promise<Stage> {
  const { url } = await startCoordinator(scope, { limits: oneAddressLimits });
  const { id } = description.parse(await (await fetch(`${url}/v1/describe`)).json());
  const { host } = new URL(url);

  function stepToRequest(step: Step, [own, peer]: Pair): PlannedRequest {
    const record = { format, allowed: [peer.id], ...whereabouts };
    const { key, ...request } = (
      {
        announce: { key: own, method: 'POST', path: '/v1/announce', body: JSON.stringify(record) },
        send: {
          key: own,
          method: 'POST',
          path: `/v1/letters/${peer.id}.${instance}`,
          body: 'x'.repeat(letterBytes),
        },
        collect: { key: peer, method: 'GET', path: '/v1/letters?after=0&wait=0', body: '' },
      } as const
    )[step];
    const signed = { ...request, coordinator: id, host, body: Buffer.from(request.body) };
    return {
      ...request,
      headers: { authorization: signRequest(signed, { key, instance, time: Date.now() }) },
    };
  }

  const pairs = Array.from({ length: pairCount }, (): Pair => [createSimulatedKey(), createSimulatedKey()]);
  // Only the recipients. The senders register under load.
  for (const [own, peer] of pairs) {
    const { path, ...request } = stepToRequest('announce', [peer, own]);
    const response = await fetch(url + path, request);
    const answer = await response.text();
    if (!response.ok) throw new Error(`A device could not register: ${answer}`);
  }

  return {
    plan(_name, length) {
      const requests = Array.from({ length }, (_, index) => {
        const step = coordinatorSteps[index % coordinatorSteps.length] as Step;
        return stepToRequest(step, pairs[Math.floor(index / coordinatorSteps.length) % pairCount] as Pair);
      });
      return { url, requests };
    },
  };
}
