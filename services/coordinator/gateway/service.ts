import { runCoordinatorService } from '../run.ts';
import { connectState } from '../state.ts';
import { openAuthenticator } from './authenticate.ts';
import { createCapacity } from './capacity.ts';
import { createHandler } from './handler.ts';
import { aggregatorRoutes } from './routes/aggregator.ts';
import { registryRoutes } from './routes/registry.ts';
import { relayRoutes } from './routes/relay.ts';
import { listen } from './server.ts';

await runCoordinatorService('gateway', async (context) => {
  const state = await connectState(context.home, context.settings);
  const parts = { bus: context.bus, nats: state.nats, limits: context.settings.limits };
  const routes = [...registryRoutes(parts), ...relayRoutes(parts), ...aggregatorRoutes(parts)];
  const capacity = createCapacity(parts.limits);
  const handler = createHandler(context, await openAuthenticator(state, Date.now), routes, capacity);
  const { url, server } = await listen(context, handler);
  server.on('connection', capacity.countConnection);
  return {
    actions: { 'gateway.address': () => ({ url }) },
    async stop() {
      server.close().closeAllConnections();
      await state.nats.close();
    },
  };
});
