import type { Result } from '../../lib/contracts/index.ts';
import { createSerial } from '../../lib/serial.ts';
import { runService } from '../../lib/service.ts';
import { createTransformRunner } from './run-transforms.ts';

await runService('transforms', async ({ bus, log }) => {
  const serial = createSerial();
  const runAll = createTransformRunner(bus);

  async function run(): Promise<Result<'transforms.run'>> {
    const outcome = await serial(runAll);
    for (const { plugin, message } of outcome.failures) log.error({ plugin }, message);
    return outcome;
  }

  // The store may be replaying a long log. `up` reports a store that fails instead.
  while (!(await bus.probe('store', 10_000))) log.info('waiting for the store');
  // Mends a crash between a write and its transform.
  await run();
  return { actions: { 'transforms.run': run }, events: { 'plugin-manager.changed': run } };
});
