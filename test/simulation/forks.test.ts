import assert from 'node:assert/strict';
import { test } from 'node:test';
import { heal } from './healing.ts';
import { headersByRun } from './model.ts';
import { Scenario } from './scenario.ts';

test('when a snapshot of a machine forks a log, every device learns of it, and later writes arrive', async () => {
  let forked = 0;
  for (let seed = 1; seed <= 15; seed++) {
    try {
      const scenario = new Scenario(seed, 'snapshot');
      await scenario.run();
      const [first, ...others] = await heal(scenario);
      const logsOf = (device) => device.start().log.holdings().closed.toSorted();
      for (const other of others) assert.deepEqual(logsOf(other), logsOf(first));
      if (logsOf(first).length === 0) continue;
      forked++;

      const runs = scenario.devices.map((device) => scenario.write(device));
      for (const member of await heal(scenario)) {
        const held = headersByRun(member.catchUp());
        assert.deepEqual(
          runs.filter((run) => !held.has(run)),
          [],
        );
      }
    } catch (cause) {
      throw new Error(`Seed ${seed}: ${cause.message}`, { cause });
    }
  }
  assert.ok(forked >= 3, `only ${forked} seeds forked`);
});
