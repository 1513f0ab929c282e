import { runCoordinatorService } from '../run.ts';
import { connectState, openBucket } from '../state.ts';
import { createRegistry, deviceEntry } from './registry.ts';

await runCoordinatorService('registry', async ({ home, settings }) => {
  const { limits } = settings;
  const state = await connectState(home, settings);
  const retention = { seconds: limits.recordSeconds, bytes: limits.registryBytes };
  const registry = createRegistry(
    await openBucket(state, 'devices', deviceEntry, retention),
    limits,
    Date.now,
  );
  return {
    actions: {
      'registry.announce': ({ node, record }) => registry.announce(node, record),
      'registry.allowed': ({ node }) => registry.allowed(node),
    },
    stop: () => state.nats.close(),
  };
});
