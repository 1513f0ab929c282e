import { runService } from '../lib/service.ts';
import { startGateway } from './gateway.ts';
import { parsePort } from './listen.ts';

await runService('gateway', async (context) => {
  const gateway = await startGateway({ ...context, port: parsePort(process.env.SHENAS_PORT) });
  return {
    actions: {
      'gateway.address': () => ({ url: gateway.url }),
      'gateway.signInLink': () => ({ url: gateway.signInLink() }),
      'gateway.telemetry': gateway.telemetry.configure,
    },
    events: {
      'telemetry.spans': ({ spans }) => gateway.telemetry.record(spans),
      'store.changed': (payload) => gateway.publish('store.changed', payload),
      'plugin-manager.changed': (payload) => gateway.publish('plugin-manager.changed', payload),
      'ingestion.changed': (payload) => gateway.publish('ingestion.changed', payload),
      'mesh.changed': (payload) => gateway.publish('mesh.changed', payload),
      'learner.changed': (payload) => gateway.publish('learner.changed', payload),
    },
    stop: gateway.stop,
  };
});
