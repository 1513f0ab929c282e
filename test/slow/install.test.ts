// Installs shenas as a person would, so it needs the npm registry that npm is set up to use.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { engineUrls } from '../../gateway/offline-files.ts';
import { projectRoot } from '../../lib/project.ts';
import { yearsEnding } from '../../scripts/demo/days.ts';
import { healthExport } from '../../scripts/demo/health-export.ts';

/** An empty folder, and a shell that has the machine's own Node and nothing of this checkout's npm run. */
function emptyMachine(t) {
  const scratch = mkdtempSync(join(tmpdir(), 'shenas-install-'));
  const folder = join(scratch, 'my programs');
  mkdirSync(folder);
  const env = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_TEST)/.test(name))),
    PATH: process.env.PATH.split(delimiter)
      .filter((one) => !one.includes('node_modules'))
      .join(delimiter),
    SHENAS_HOME: join(scratch, 'home'),
    ONNXRUNTIME_NODE_INSTALL: 'skip',
  };
  const run = async (program, args, more = {}) =>
    (await promisify(execFile)(program, args, { cwd: folder, env, ...more })).stdout;
  const bin = join(folder, 'node_modules', '.bin', 'shenasctl');
  t.after(async () => {
    if (existsSync(bin)) await run(bin, ['down']);
    rmSync(scratch, { recursive: true, force: true });
  });
  return {
    scratch,
    folder,
    run,
    shenasctlWithErrors: (...args) => promisify(execFile)(bin, args, { cwd: folder, env }),
    shenasctl: (...args) => run(bin, args),
    // Only this command names the mesh's address: a restart has to carry it over.
    up: () => run(bin, ['up', '--port', '0'], { env: { ...env, SHENAS_MESH_HOST: '127.0.0.1' } }),
    install: (spec) => run('npm', ['install', '--prefix', folder, '--no-audit', '--prefer-offline', spec]),
  };
}

async function useTheProduct({ scratch, shenasctl, up }) {
  await up();
  const file = join(scratch, 'export.xml');
  const today = new Date().toISOString().slice(0, 10);
  writeFileSync(file, healthExport(yearsEnding(today).slice(-60)));
  await shenasctl('import', file, '--timezone', 'UTC');
  const sql = `SELECT count(*)::INT AS days FROM metrics.daily WHERE metric = 'steps'`;
  assert.deepEqual(JSON.parse(await shenasctl('query', sql, '--format', 'json')), [{ days: 60 }]);

  await shenasctl('model', 'add', 'sleep-forecast');
  assert.match(await shenasctl('learn', 'predict', 'sleep-forecast'), /about \d{3} min \(80% interval/);

  assert.match(await shenasctl('doctor'), /ok +stack +every service answers/);
  const status = JSON.parse(await shenasctl('status', '--json'));
  const page = await (await fetch(status.url)).text();
  const scripts = [...page.matchAll(/<script[^>]* src="([^"]+)"/g)].map(([, path]) => path);
  assert.ok(scripts.length >= 2, page);
  scripts.push('/service-worker.js', ...Object.values(engineUrls()));
  for (const path of scripts) assert.equal((await fetch(new URL(path, status.url))).status, 200, path);
  return status;
}

test('the tarball runs the whole product, writes plugins, and restarts after an upgrade', async (t) => {
  const machine = emptyMachine(t);
  const { scratch, folder, run, shenasctl, install } = machine;
  t.diagnostic(`The machine's Node is ${(await run('node', ['--version'])).trim()}.`);
  const packed = await run('npm', ['pack', '--silent', '--pack-destination', scratch], { cwd: projectRoot });
  await install(join(scratch, packed.trim()));
  const before = await useTheProduct(machine);

  await shenasctl('plugin', 'new', 'pipe', 'tides');
  writeFileSync(
    join(folder, 'tides', 'index.test.ts'),
    `import { runPipe } from '@shenas/sdk/testing';
    import pipe from './index.ts';
    console.log(Object.keys((await runPipe(pipe, {})).tables));`,
  );
  assert.match(await shenasctl('plugin', 'test', 'tides'), /walks/);
  await shenasctl('plugin', 'keygen', 'key');
  await shenasctl('plugin', 'publish', 'tides', '--key', 'key', '--repository', 'repository');
  await shenasctl('plugin', 'trust', 'key.pub');
  await shenasctl('pipe', 'add', 'tides', '--repository', 'repository');
  await shenasctl('pipe', 'sync', 'tides');
  const program = `const [{ definePipe }, tables] = [await import('shenas/sdk'), await import('shenas/sdk/tables')];
    console.log(typeof definePipe, Object.keys(tables).length > 0)`;
  assert.equal(await run(process.execPath, ['--input-type=module', '-e', program]), 'function true\n');

  const next = join(scratch, 'next');
  cpSync(join(folder, 'node_modules', 'shenas'), next, { recursive: true });
  const manifest = JSON.parse(readFileSync(join(next, 'package.json'), 'utf8'));
  writeFileSync(join(next, 'package.json'), JSON.stringify({ ...manifest, version: '99.0.0', scripts: {} }));
  writeFileSync(join(next, 'dist', 'app', 'build'), 'another build');
  await install(join(next, (await run('npm', ['pack', '--silent'], { cwd: next })).trim()));

  const first = await machine.shenasctlWithErrors('query', 'SELECT count(*) > 0 AS kept FROM metrics.daily');
  assert.match(first.stdout, /true/);
  assert.equal(first.stderr, 'shenas has changed since it was started, so it restarts.\n');
  const after = JSON.parse(await shenasctl('status', '--json'));
  assert.deepEqual([after.url, after.device.id], [before.url, before.device.id]);
  for (const { name, pid, status } of after.services) {
    assert.equal(status, 'online', name);
    assert.notEqual(pid, before.services.find((old) => old.name === name).pid, name);
  }
  const mesh = after.services.find(({ name }) => name === 'mesh');
  assert.match(readFileSync(`/proc/${mesh.pid}/environ`, 'utf8'), /SHENAS_MESH_HOST=127\.0\.0\.1/);
});

test('a git URL runs the whole product', async (t) => {
  const machine = emptyMachine(t);
  const clone = join(machine.scratch, 'shenas');
  const git = (cwd, ...args) => machine.run('git', args, { cwd });
  // The files as they are now, committed or not.
  const listed = await git(projectRoot, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  for (const file of listed.split('\0').filter((one) => one && existsSync(join(projectRoot, one)))) {
    cpSync(join(projectRoot, file), join(clone, file));
  }
  await git(clone, 'init', '--quiet');
  await git(clone, 'add', '--all');
  await git(clone, '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'All');

  await machine.install(`git+${pathToFileURL(clone)}`);
  await useTheProduct(machine);
});
