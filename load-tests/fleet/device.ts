/** A device with no log and no direct path. Its signing, sealing, polling and retrying are the mesh's own. */
import type { DeviceKey } from '../../lib/device-key.ts';
import { coalesce } from '../../lib/serial.ts';
import { Relay } from '../../services/mesh/relay/relay.ts';
import { instance, whereabouts } from '../load/simulated.ts';

export interface DeviceParts {
  url: string;
  key: DeviceKey;
  peer: DeviceKey;
  onChange(id: number): void;
}

export interface SimulatedDevice {
  /** Resolves when an announcement has gone through, however many tries that takes. */
  cycle(): Promise<void>;
  sendChange(id: number): void;
}

const changeBytes = 4096;
const confirmation = Buffer.alloc(256);

export function createSimulatedDevice({ url, key, peer, onChange }: DeviceParts): SimulatedDevice {
  const peers = new Map([[peer.id, peer.publicKey]]);
  const outbox: Buffer[] = [];
  let announced = Promise.withResolvers<void>();

  /** As in the mesh, what fails to go waits for the next cycle, or for a recovery. */
  const push = coalesce(async () => {
    const channel = relay.channelTo(`${peer.id}.${instance}`);
    for (let frame = outbox[0]; frame; frame = outbox[0]) {
      const isSent = await channel.send(frame).then(
        () => true,
        () => false,
      );
      if (!isSent) return;
      outbox.shift();
    }
  });

  const cycle = coalesce(async () => {
    if ((await relay.describe()) && (await relay.announce())) {
      announced.resolve();
      announced = Promise.withResolvers();
    }
    void push();
  });

  function send(frame: Buffer): void {
    outbox.push(frame);
    void push();
  }

  const relay: Relay = new Relay({
    url,
    key,
    instance,
    confineTo: undefined,
    peers: () => peers,
    whereabouts: () => whereabouts,
    onCall: () => undefined,
    onTraffic: () => undefined,
    onRecovery: () => void cycle(),
    async onFrame(_node, frame) {
      if (frame.length !== changeBytes) return;
      onChange(frame.readUInt32BE());
      send(confirmation);
    },
  });

  return {
    cycle() {
      const { promise } = announced;
      void cycle();
      return promise;
    },
    sendChange(id) {
      const frame = Buffer.alloc(changeBytes);
      frame.writeUInt32BE(id);
      send(frame);
    },
  };
}
