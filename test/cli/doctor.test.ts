import assert from 'node:assert/strict';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { unitFile } from '../../cli/autostart/registration.ts';
import { runChecks } from '../../cli/doctor/finding.ts';
import { homeChecks } from '../../cli/doctor/home.ts';
import { createHome, homeAt } from '../../lib/home.ts';
import { folderWith } from '../ingestion/fixtures.ts';
import { launch } from '../support/stack.ts';

test('doctor names each fault of an installation with its cure, and makes no home', async (t) => {
  const scratch = folderWith(t);
  const server = createServer().listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const { code, stdout, stderr } = await launch(join(scratch, 'home'), ['doctor', '--json'], {
    PATH: scratch,
    SHENAS_NATS_SERVER: process.execPath,
    SHENAS_ONNXRUNTIME: scratch,
    SHENAS_PORT: String(server.address().port),
  }).finished;
  const found = Object.fromEntries(JSON.parse(stdout).map((finding) => [finding.check, finding]));
  assert.equal(code, 1);
  assert.match(stderr, /Failed: nats-server, ONNX Runtime, ps\./);
  assert.match(found['nats-server'].cure, /set SHENAS_NATS_SERVER/);
  assert.equal(found['ONNX Runtime'].cure, 'Correct or unset it.');
  assert.equal(found.libraries.status, 'ok');
  assert.match(found.stack.detail, /another program has port/);
  assert.equal(existsSync(join(scratch, 'home')), false);
});

test('doctor names each fault of a home', async (t) => {
  const scratch = folderWith(t);
  Object.assign(process.env, { HOME: scratch, XDG_CONFIG_HOME: scratch });
  const home = homeAt(join(scratch, 'home'));
  async function verdict(check, at = home) {
    const [{ status, detail, cure }] = await runChecks({ [check]: homeChecks(at)[check] });
    return `${status}: ${detail} / ${cure}`;
  }
  createHome(home);
  assert.match(await verdict('home'), /^ok/);
  chmodSync(home.root, 0o755);
  assert.match(await verdict('home'), /^warning: Other accounts.*\/ `shenasctl up`/);
  const seed = join(home.secrets, 'device-seed.json');
  writeFileSync(seed, '{');
  assert.match(await verdict('home'), /^failed: .*device-seed\.json is damaged\. \/ Put it back/);
  assert.match(await verdict('home', homeAt(join(seed, 'inside'))), /^failed: .*\/ Set SHENAS_HOME/);

  const serving = { tls: { cert: join(scratch, 'gone.pem'), key: '' } };
  const record = { format: 1, program: [join(scratch, 'node')], serving, env: {} };
  mkdirSync(dirname(unitFile(home)), { recursive: true });
  writeFileSync(unitFile(home), '');
  writeFileSync(join(home.state, 'autostart.json'), JSON.stringify(record));
  assert.match(await verdict('autostart'), /^failed: .*node, which is gone.*autostart on/);
  assert.match(await verdict('certificate'), /^failed: .*gone\.pem is gone/);
});
