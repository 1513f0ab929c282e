import { runService } from '../../lib/service.ts';
import { startMesh } from './start.ts';

await runService('mesh', async ({ home, bus, log }) => {
  while (!(await bus.probe('event-log', 10_000))) log.info('waiting for the event log');
  return startMesh({
    home,
    bus,
    log,
    confineTo: process.env.SHENAS_MESH_HOST || undefined,
    nowMs: Date.now,
    apply: async () => (await bus.call('store.catchUp', {})).waiting,
    derive: () => bus.call('transforms.run', {}),
  });
});
