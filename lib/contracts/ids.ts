import { z } from 'zod';

export const hex = (bytes: number): z.ZodString => z.string().regex(new RegExp(`^[0-9a-f]{${bytes * 2}}$`));

export const publicKey = hex(32);
export const deviceId = hex(16);
export const logId = hex(16);

/** Tells apart the copies of a home, which share one device key. */
export const instanceId = hex(4);

/** One running home: `<device id>.<instance id>`. */
export const nodeId = z.string().regex(/^[0-9a-f]{32}\.[0-9a-f]{8}$/);

export function nodeToDevice(node: string): string {
  return node.slice(0, node.indexOf('.'));
}

export const endpoint = z.object({ host: z.ipv4(), port: z.int().min(1).max(65_535) });
export type Endpoint = z.infer<typeof endpoint>;

/** Where a device can be tried: on its own networks, and as a STUN server saw it. */
export const endpoints = z.object({ local: z.array(endpoint).max(8), public: z.array(endpoint).max(4) });
export type Endpoints = z.infer<typeof endpoints>;
