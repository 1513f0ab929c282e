import type { Result } from '../../lib/contracts/index.ts';
import { createSerial } from '../../lib/serial.ts';
import { runService } from '../../lib/service.ts';
import { createDebounced } from './debounced.ts';
import { runTransforms } from './run-transforms.ts';

/** A peer's raw rows are mostly followed by what it derived from them, which leaves nothing to append. */
const settleMs = 300;

await runService('transforms', async ({ bus, log }) => {
  const serial = createSerial();

  async function run(): Promise<Result<'transforms.run'>> {
    const outcome = await serial(() => runTransforms(bus));
    for (const { plugin, kind, message } of outcome.failures) log.error({ plugin, kind }, message);
    return outcome;
  }

  // The store may be replaying a long log, and an upgrade replaces every plugin. `up` reports a failure of either.
  for (const needed of ['store', 'plugin-manager'] as const) {
    while (!(await bus.probe(needed, 10_000))) log.info(`waiting for the ${needed}`);
  }
  // Mends a crash between a write and its transform.
  await run();
  const soon = createDebounced(run, settleMs, (err) => log.error({ err }, 'transforms not run'));
  // What arrived during that run was announced before this service could hear it.
  soon.request();
  return {
    actions: { 'transforms.run': run },
    events: { 'plugin-manager.changed': run, 'store.transformsDue': soon.request },
    // Ingestion may have died between a write and its call for the transforms.
    resume: soon.request,
    stop: soon.cancel,
  };
});
