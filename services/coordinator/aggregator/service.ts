import { runCoordinatorService } from '../run.ts';
import { connectState, openBucket } from '../state.ts';
import { checkMsFor, createAggregator } from './aggregator.ts';
import { openStores } from './stores.ts';

await runCoordinatorService('aggregator', async ({ home, log, settings: all }) => {
  const settings = all.rounds;
  const state = await connectState(home, all);
  const stores = await openStores(
    (name, schema, retention) => openBucket(state, name, schema, retention),
    settings,
  );
  const aggregator = createAggregator({ stores, settings, now: Date.now });

  const sweepMs = checkMsFor(Math.min(settings.joinSeconds, settings.phaseSeconds));
  const timer = setTimeout(async () => {
    await aggregator.sweep().catch((error) => log.error({ err: error }, 'failed'));
    timer.refresh();
  }, sweepMs);

  return {
    actions: {
      'aggregator.announce': ({ device, task }) => aggregator.announce(device, task).then(() => ({})),
      'aggregator.model': ({ taskId }) => aggregator.model(taskId),
      'aggregator.status': ({ device, taskId }) => aggregator.status(device, taskId),
      'aggregator.answer': (answer) =>
        aggregator.answer({ ...answer, message: Buffer.from(answer.message, 'base64') }),
    },
    async stop() {
      clearTimeout(timer);
      await state.nats.close();
    },
  };
});
