import assert from 'node:assert/strict';
import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { connectBus } from '../../lib/bus.ts';
import { homeAt } from '../../lib/home.ts';
import { writePlugin } from '../support/plugins.ts';
import { createDevice, eventually, launch } from '../support/stack.ts';

test('from keygen to remove, on the command line', async (t) => {
  const { home, scratch, run, succeed } = createDevice(t);
  const [key, repository] = [join(scratch, 'ada'), join(scratch, 'repository')];
  const publish = (plugin) =>
    succeed('plugin', 'publish', writePlugin(scratch, plugin), '--key', key, '--repository', repository);
  const listed = async (kind) => JSON.parse(await succeed(kind, 'list', '--json'));
  async function fails(reason, ...args) {
    const { code, stderr } = await run(...args);
    assert.notEqual(code, 0);
    assert.match(stderr, reason);
  }
  function background(...args) {
    const started = launch(home, args);
    t.after(() => started.child.kill());
    return started;
  }

  const [fingerprint] = /[0-9a-f]{32}/.exec(await succeed('plugin', 'keygen', key));
  const secret = readFileSync(key, 'utf8');
  assert.equal(statSync(key).mode & 0o777, 0o600);
  await fails(/never overwritten/, 'plugin', 'keygen', key);
  assert.equal(readFileSync(key, 'utf8'), secret);
  await publish({ name: 'tides', title: 'Tides\x1b[2J' });
  const server = background('plugin', 'serve', repository, '--port', '0');
  const url = await eventually(() => /^http:\/\/127\.0\.0\.1:\d+\/\n/.exec(server.output.stdout)?.[0].trim());
  assert.ok(!existsSync(home));
  await succeed('plugin', 'trust', `${key}.pub`);
  await succeed('up', '--port', '0');

  await t.test('add, list and update', async () => {
    assert.match(
      await succeed('pipe', 'add', 'tides', '--repository', url),
      new RegExp(`ada \\(${fingerprint}`),
    );
    assert.match(await succeed('plugin', 'list'), /Tides\\u001b\[2J/);
    await publish({ name: 'tides', version: '2.0.0', hosts: ['api.example.org'] });
    await fails(/new permissions: network: api.example.org.*--yes/, 'plugin', 'update');
    assert.match(await succeed('pipe', 'update', 'tides', '--yes'), /from 1.0.0 to 2.0.0/);
    await fails(/--allow-downgrade/, 'pipe', 'add', 'tides@1.0.0');
    appendFileSync(join(home, 'plugins/pipe/tides/index.js'), ' ');
    assert.match(await succeed('pipe', 'list'), /STOPPED[^]*index.js has changed/);
    await succeed('pipe', 'add', 'tides@1.0.0', '--allow-downgrade');
    const [tides] = await listed('pipe');
    assert.deepEqual([tides.version, tides.fingerprint, tides.status], ['1.0.0', fingerprint, 'ok']);
    assert.match(await succeed('plugin', 'distrust', fingerprint), /Stopped: pipe tides/);
  });

  await t.test('a schema that does not take effect fails the command, and says why', async () => {
    const views = [{ name: 'faulty', sql: 'view.sql' }];
    const schema = { kind: 'schema', name: 'faulty', views, files: { 'view.sql': 'SELECT no_such_column' } };
    const reason = /schema faulty is installed, but not in effect.*no_such_column/s;
    await fails(reason, 'plugin', 'dev', writePlugin(scratch, schema));
    await publish(schema);
    await succeed('plugin', 'trust', `${key}.pub`);
    await fails(reason, 'schema', 'add', 'faulty', '--repository', repository);
    await fails(/schema remove faulty.*data stays/, 'plugin', 'dev', writePlugin(scratch, schema));
  });

  await t.test('dev follows the folder, past a mistake', async () => {
    const folder = writePlugin(scratch, { name: 'draft' });
    const { child, output, finished } = background('plugin', 'dev', folder, '--watch');
    await eventually(() => output.stdout.includes('Watching'));
    writeFileSync(join(folder, 'index.ts'), 'const = 1;');
    await eventually(() => output.stderr.includes('index.ts:1:7'));
    writeFileSync(join(folder, 'index.ts'), "export default 'mended';");
    await eventually(() => output.stdout.includes('Reloaded'));
    child.kill('SIGINT');
    assert.equal((await finished).code, 0);
    assert.match(readFileSync(join(home, 'plugins/pipe/draft/index.js'), 'utf8'), /mended/);
    assert.match(await succeed('pipe', 'list'), /draft .*UNSIGNED/);
  });

  await t.test('with every plugin removed the stack starts, and they can be added back', async () => {
    const bus = await connectBus(homeAt(home));
    const all = [
      ...(await bus.call('plugin-manager.list', {})),
      ...(await bus.call('plugin-manager.stopped', {})),
    ];
    const schemasLast = all.toSorted((a, b) => (a.kind === 'schema') - (b.kind === 'schema'));
    try {
      for (const { kind, name } of schemasLast) await bus.call('plugin-manager.remove', { kind, name });
    } finally {
      await bus.close();
    }
    await succeed('down');
    await succeed('up', '--port', '0');
    assert.deepEqual(await listed('plugin'), []);
    assert.match(await succeed('component', 'add', 'charts'), /Added schema fitness.*which it needs/);
  });
});
