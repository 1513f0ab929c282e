import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { deviceName } from './event-log.ts';
import { deviceId, endpoints } from './ids.ts';

export const device = z.object({ id: deviceId, name: z.string(), self: z.boolean(), revoked: z.boolean() });
export type Device = z.infer<typeof device>;

/** A device's id, the start of it, or its name. */
const deviceReference = z.string().min(1);

/** In order of preference. */
export const path = z.enum(['local', 'punched', 'relay']);
export type Path = z.infer<typeof path>;

export const peerStatus = z.object({
  id: deviceId,
  name: z.string(),
  /** Running and in reach now. A peer that is off may still have the path `relay`: its mailbox. */
  online: z.boolean(),
  path: path.nullable(),
  /** `host:port` of a direct path. */
  endpoint: z.string().nullable(),
  /** When it last told this device what it holds. */
  lastSyncedAt: z.iso.datetime().nullable(),
  /** By that report: the events that it lacks, and those that this device lacks. Null before the first. */
  behind: z.int().nullable(),
  ahead: z.int().nullable(),
  /** Its clock minus this one's. */
  clockSkewMs: z.int().nullable(),
  /** On the direct path and through the relay, since the service started. */
  bytesSent: z.int(),
  bytesReceived: z.int(),
});
export type PeerStatus = z.infer<typeof peerStatus>;

export const meshSettings = z.object({
  coordinator: z.string().nullable(),
  /** `host:port` each. Asked besides the coordinator's. */
  stun: z.array(z.string()),
});
export type MeshSettings = z.infer<typeof meshSettings>;

export const meshStatus = z.object({
  device,
  settings: meshSettings,
  /** Every other device that is not revoked. */
  peers: z.array(peerStatus),
  /** Whole sentences, each with its cure: a wrong clock, a fork, a coordinator out of reach. */
  warnings: z.array(z.string()),
});
export type MeshStatus = z.infer<typeof meshStatus>;

export const natKind = z.enum(['none', 'endpoint-independent', 'symmetric', 'udp-blocked', 'unknown']);
export type NatKind = z.infer<typeof natKind>;

export const diagnosis = z.object({
  nat: z.object({ kind: natKind, explanation: z.string() }),
  endpoints,
  coordinator: z.object({ url: z.string(), problem: z.string().nullable() }).nullable(),
  peers: z.array(
    z.object({ id: deviceId, name: z.string(), path: path.nullable(), explanation: z.string() }),
  ),
});
export type Diagnosis = z.infer<typeof diagnosis>;

export const meshActions = {
  'mesh.invite': action(nothing, z.object({ ticket: z.string(), expiresAt: z.iso.datetime() }), 30_000),
  /** Returns once paired. `coordinator` is the inviter's, if this device had none and took it over. */
  'mesh.join': action(
    z.object({ ticket: z.string(), name: deviceName.optional() }),
    z.object({ inviter: device, coordinator: z.string().nullable() }),
    120_000,
  ),
  /** This device first. */
  'mesh.devices': action(nothing, z.array(device)),
  'mesh.find': action(z.object({ device: deviceReference }), device),
  /** Without `device`, this one. */
  'mesh.rename': action(z.object({ device: deviceReference.optional(), name: deviceName }), device),
  'mesh.revoke': action(z.object({ device: deviceReference }), device, bulkTimeoutMs),
  /** Exchanges now, and returns when the events of the peers in reach can be queried here. */
  'mesh.sync': action(nothing, meshStatus.extend({ received: z.int() }), bulkTimeoutMs),
  'mesh.status': action(nothing, meshStatus),
  'mesh.doctor': action(nothing, diagnosis, 60_000),
  /** Changes the given settings. A new coordinator must answer first. */
  'mesh.configure': action(meshSettings.partial(), meshSettings, 60_000),
};

/** A peer came, went or synced, or the devices changed. */
export const meshEvents = { 'mesh.changed': nothing };
