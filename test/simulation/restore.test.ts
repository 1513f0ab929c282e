import assert from 'node:assert/strict';
import { setImmediate as allAtRest } from 'node:timers/promises';
import { test } from 'node:test';
import { heal } from './healing.ts';
import { headersByRun } from './model.ts';
import { Scenario } from './scenario.ts';

test('a restored home whose first letters are lost catches up, though all believe it to be in step', async () => {
  const scenario = new Scenario(1, 'none');
  const [restored, writer] = scenario.devices;
  const healByRelay = () => heal(scenario, 0);
  await scenario.run();
  for (const route of scenario.network.routes) route.cut();
  await healByRelay();
  restored.saveMemory();
  const backup = restored.copyHome();
  const run = scenario.write(writer);
  await healByRelay();

  restored.crash();
  restored.home = backup;
  restored.start();
  scenario.cycle(restored);
  await allAtRest();
  for (const route of scenario.network.routes) route.loseLetters();
  await healByRelay();
  assert.ok(headersByRun(restored.catchUp()).has(run));
});
