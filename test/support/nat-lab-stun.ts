/** Asks the STUN servers named as arguments from a namespace of the lab, and prints what the network learnt. */
import { randomBytes } from 'node:crypto';
import { createDeviceKey } from '../../lib/device-key.ts';
import { openNetwork } from '../../services/mesh/network/network.ts';

const network = await openNetwork({
  key: createDeviceKey(randomBytes(32)),
  instance: '00000001',
  confineTo: undefined,
  preferredPort: 0,
  discovers: false,
  peers: () => new Map(),
  stunServers: () => process.argv.slice(2),
  call() {},
  onLink() {},
  log: { info: console.error, warn: console.error },
});
const { kind } = await network.diagnose();
console.log(JSON.stringify({ kind, port: network.port, ...network.endpoints() }));
await network.close();
