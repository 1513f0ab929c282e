// Tests the installed package. `deploy/desktop/check` installs it and gives this a display.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { yearsEnding } from '../../../scripts/demo/days.ts';
import { writeExports } from '../../../scripts/demo/files.ts';
import { eventually } from '../../../test/support/stack.ts';
import { logIn, press, see } from './desktop-session.ts';

const withData = /Steps[^]*your usual \d/;

test('the installed app', async (t) => {
  const { folder, shenasctl, launch, processes, chooseInTray, endApps } = await logIn(t);
  t.afterEach(endApps);
  const services = async () => JSON.parse(await shenasctl('status', '--json')).services;
  const nothingRuns = () => eventually(() => processes().length === 0, 'every process to end');

  await t.test('starts the stack, shows what is imported, and leaves no process', async () => {
    const { ended } = launch();
    await see(/Your life, in one place/, 'first-start');
    const files = writeExports(folder, yearsEnding(new Date().toISOString().slice(0, 10)).slice(-120));
    await shenasctl('import', ...files, '--timezone', 'UTC');
    await see(withData, 'dashboard');
    assert.match(await shenasctl('learn', 'predict', 'sleep-forecast'), /about \d{3} min/);
    assert.doesNotMatch(await shenasctl('doctor'), /^(failed|warning)/m);

    assert.ok(processes().length > (await services()).length);
    assert.equal(await launch().ended, 0, 'a second launch gives way to the first');
    await chooseInTray('Quit');
    assert.equal(await ended, 0);
    await assert.rejects(services, /not running/);
    await nothingRuns();
  });

  await t.test('attaches to a running stack, and leaves it as it was', async () => {
    await shenasctl('up', '--port', '0');
    const before = await services();
    const { ended } = launch();
    await see(withData, 'attached');
    await press('ctrl+q');
    assert.equal(await ended, 0);
    assert.deepEqual(await services(), before);
  });

  await t.test('leaves a stack that was started in place of its own', async () => {
    const { ended } = launch();
    await see(withData, 'replaced');
    await shenasctl('down');
    await shenasctl('up', '--port', '0');
    const before = await services();
    await press('ctrl+q');
    await ended;
    assert.deepEqual(await services(), before);
  });

  await t.test('starts again on Reconnect, and stops its stack even when it is killed', async () => {
    const { app } = launch();
    await see(withData, 'killed');
    await shenasctl('down');
    await press('ctrl+r');
    await see(/Starting shenas/, 'starting');
    await see(withData, 'killed');
    app.kill('SIGKILL');
    await nothingRuns();
  });

  await t.test('says why it cannot start', async () => {
    const { ended } = launch({ SHENAS_NATS_SERVER: '/missing' });
    await see(/not a program/, 'failure');
    await press('ctrl+q');
    await ended;
    await nothingRuns();
  });
});
