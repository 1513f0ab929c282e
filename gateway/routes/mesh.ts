import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { meshActions } from '../../lib/contracts/mesh.ts';
import { route, type Route } from '../route.ts';

const oneDevice = z.object({ device: z.string().describe('Its id, the start of its id, or its name') });

export function deviceRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/devices',
        operationId: 'listDevices',
        summary: "The person's devices, this one first",
        result: meshActions['mesh.devices'].result,
      },
      () => bus.call('mesh.devices', {}),
    ),
    route(
      {
        method: 'POST',
        path: '/api/devices/invite',
        operationId: 'inviteDevice',
        summary: 'Make a short-lived ticket that lets one other device join',
        result: meshActions['mesh.invite'].result,
      },
      () => bus.call('mesh.invite', {}),
    ),
    route(
      {
        method: 'POST',
        path: '/api/devices/join',
        operationId: 'joinDevice',
        summary: "Pair with the device that made the ticket; `name` is this device's",
        body: meshActions['mesh.join'].params,
        result: meshActions['mesh.join'].result,
      },
      ({ body }) => bus.call('mesh.join', body),
    ),
    route(
      {
        method: 'PATCH',
        path: '/api/devices/:device',
        operationId: 'renameDevice',
        summary: 'Rename a device',
        params: oneDevice,
        body: meshActions['mesh.rename'].params.pick({ name: true }),
        result: meshActions['mesh.rename'].result,
      },
      ({ params, body }) => bus.call('mesh.rename', { ...params, ...body }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/devices/:device/revoke',
        operationId: 'revokeDevice',
        summary: 'End all exchange with a device, for good',
        params: oneDevice,
        result: meshActions['mesh.revoke'].result,
      },
      ({ params }) => bus.call('mesh.revoke', params),
    ),
  ];
}

export function meshRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/mesh',
        operationId: 'getMeshStatus',
        summary: "This device, its settings, each peer's path and progress, and any warnings",
        result: meshActions['mesh.status'].result,
      },
      () => bus.call('mesh.status', {}),
    ),
    route(
      {
        method: 'POST',
        path: '/api/mesh/sync',
        operationId: 'syncMesh',
        summary: 'Exchange now; answers when the events of the peers in reach can be queried',
        result: meshActions['mesh.sync'].result,
      },
      () => bus.call('mesh.sync', {}),
    ),
    route(
      {
        method: 'POST',
        path: '/api/mesh/doctor',
        operationId: 'diagnoseMesh',
        summary: 'Probe the network: the kind of NAT, and why a peer is not direct',
        result: meshActions['mesh.doctor'].result,
      },
      () => bus.call('mesh.doctor', {}),
    ),
    route(
      {
        method: 'PATCH',
        path: '/api/mesh/settings',
        operationId: 'configureMesh',
        summary: 'Change the coordinator or the STUN servers; a new coordinator must answer',
        body: meshActions['mesh.configure'].params,
        result: meshActions['mesh.configure'].result,
      },
      ({ body }) => bus.call('mesh.configure', body),
    ),
  ];
}
