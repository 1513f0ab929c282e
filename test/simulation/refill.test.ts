import assert from 'node:assert/strict';
import { test } from 'node:test';
import { heal } from './healing.ts';
import { headersByRun } from './model.ts';
import { Scenario } from './scenario.ts';

for (const [way, directPercent] of [
  ['the relay', 0],
  ['direct streams', 100],
]) {
  test(`a payload that a revoked device had erased comes back over ${way}`, async () => {
    const scenario = new Scenario(1, 'none');
    const [owner, lost, ...misled] = scenario.devices;
    const headersAt = (device, run) => headersByRun(device.catchUp()).get(run);
    await scenario.run();
    await heal(scenario);
    const run = scenario.write(owner);
    await heal(scenario);
    for (const route of scenario.network.routes) route.cut();

    const headers = headersAt(owner, run);
    owner.start().log.revoke(lost.key.id);
    owner.crash();
    const { log, port } = lost.start();
    const before = log.status().cursors;
    log.append([], { [headers[0].log]: headers.map(({ seq }) => seq) });
    const [{ header }] = log.read(before);
    const erasure = await port.export({ log: header.log, after: header.seq - 1, limit: 1 });
    for (const device of misled) {
      await device.start().port.accept(erasure);
      assert.equal(headersAt(device, run), undefined);
    }

    scenario.revoked = lost;
    for (const member of await heal(scenario, directPercent))
      assert.deepEqual(headersAt(member, run), headers);
  });
}
