/** What Moleculer lacks to ride out a restart of nats-server or of a service. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Transporters, type ServiceBroker } from 'moleculer';
import type { NatsConnection } from 'nats';

interface NodeNews {
  node: { id: string; instanceID: string; available: boolean; services: unknown[] };
}

const flushMs = 1_000;

/** The NATS client reconnects without telling Moleculer, and drops what was on its way. */
export class NatsTransporter extends Transporters.NATS {
  override onConnected(wasReconnect?: boolean): Promise<void> {
    void this.#followConnection(this.client);
    return super.onConnected(wasReconnect);
  }

  /** With no server, a flush fails or never ends, and the client would go on dialling for ever. */
  override async disconnect(): Promise<void> {
    const client: NatsConnection | null = this.client;
    if (!client) return;
    await Promise.race([Promise.allSettled([client.flush()]), sleep(flushMs, null, { ref: false })]);
    this.client = null;
    await client.close();
  }

  /** Calls under way fail at once. New ones wait until their service has spoken again, and so can hear them. */
  async #followConnection(client: NatsConnection): Promise<void> {
    const { nodes, discoverer } = this.broker.registry;
    for await (const { type } of client.status()) {
      if (type === 'disconnect') {
        for (const { id, local } of nodes.toArray()) if (!local) nodes.disconnected(id, true);
      } else if (type === 'reconnect') {
        // Should these be lost too, the next heartbeat does the same.
        await Promise.allSettled([discoverer.sendLocalNodeInfo(), discoverer.discoverAllNodes()]);
      }
    }
  }
}

/** Moleculer misses a restart that is quicker than a heartbeat, and would wait out each lost call's time limit. */
export function failCallsLostInRestarts(broker: ServiceBroker): void {
  const instanceByNode = new WeakMap<object, string>();
  const notice = ({ node }: NodeNews): void => {
    const before = instanceByNode.get(node);
    instanceByNode.set(node, node.instanceID);
    if (before && before !== node.instanceID) broker.transit?.removePendingRequestByNodeID(node.id);
  };
  for (const event of ['$node.connected', '$node.updated']) broker.localBus.on(event, notice);
}

/** Tells when a service answers again, after its own restart or that of the bus. */
export function onServiceBack(broker: ServiceBroker, listener: (service: string) => void): void {
  const instanceByService = new Map<string, string | null>();
  const notice = ({ node }: NodeNews): void => {
    const before = instanceByService.get(node.id);
    const now = node.available && node.services.length > 0 ? node.instanceID : null;
    if (before === undefined && now === null) return;
    instanceByService.set(node.id, now);
    if (before !== undefined && now !== null && now !== before) listener(node.id);
  };
  for (const event of ['connected', 'updated', 'disconnected']) broker.localBus.on(`$node.${event}`, notice);
}
