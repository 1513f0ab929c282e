import { runService } from '../lib/service.ts';
import { readServing } from '../lib/serving.ts';
import { startGateway } from './gateway.ts';
import { parsePort } from './listen.ts';

await runService('gateway', async (context) => {
  const port = parsePort(process.env.SHENAS_PORT);
  const gateway = await startGateway({ ...context, port, serving: readServing(context.home) });
  const { access } = gateway;
  return {
    actions: {
      'gateway.telemetry': gateway.telemetry.configure,
      'gateway.address': () => ({ url: gateway.url, localUrl: gateway.localUrl }),
      'gateway.signInLink': (grant) => ({ url: gateway.signInLink(grant) }),
      'gateway.listTokens': () => access.tokens.list(),
      'gateway.createToken': (wanted) => ({ token: access.tokens.create({ ...wanted, holder: 'script' }) }),
      'gateway.revokeToken': ({ name }) => {
        access.revoke(name);
        return {};
      },
      'gateway.resetToken': () => ({ token: access.resetHomeToken() }),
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
