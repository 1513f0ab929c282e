import { generateKeyPairSync, sign } from 'node:crypto';
import { publicKeyToDeviceId, type DeviceKey } from '../../lib/device-key.ts';

/** The product makes its one key with tweetnacl, which would take minutes for thousands. */
export function createSimulatedKey(): DeviceKey {
  const { privateKey } = generateKeyPairSync('ed25519');
  const { d = '', x = '' } = privateKey.export({ format: 'jwk' });
  const publicKey = Buffer.from(x, 'base64url');
  return {
    id: publicKeyToDeviceId(publicKey.toString('hex')),
    publicKey: publicKey.toString('hex'),
    sign: (message) => sign(null, message, privateKey),
    keyPair: () => ({ publicKey, secretKey: Buffer.concat([Buffer.from(d, 'base64url'), publicKey]) }),
  };
}

export const instance = '00000001';

/** The coordinator only stores these, and nobody dials them. */
export const whereabouts = {
  endpoints: { local: [{ host: '127.0.0.1', port: 40_000 }], public: [{ host: '127.0.0.1', port: 40_001 }] },
  nat: 'endpoint-independent' as const,
};

/** All simulated devices come from one address, which real ones do not. */
export const oneAddressLimits = { addressRequestsPerSecond: 1_000_000, addressOpenRequests: 1_000_000 };
