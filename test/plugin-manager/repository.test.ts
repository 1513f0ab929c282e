import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { serveRepository } from '../../lib/packages/serve.ts';
import { openSource } from '../../lib/packages/source.ts';
import { createPublisher, scratchFolder, writePlugin } from '../support/plugins.ts';
import { contentsOf, listen, namesOf, startSite, staticFiles } from './support.ts';

const tides = { kind: 'pipe', name: 'tides' };

async function serve(t, folder) {
  const { url, server } = await serveRepository(folder, { host: '127.0.0.1', port: 0 });
  t.after(() => server.close().closeAllConnections());
  return url;
}

test('a published version is never replaced', async (t) => {
  const scratch = scratchFolder(t);
  const publisher = createPublisher(scratch);
  const { repository } = await publisher.publish(tides);
  const before = contentsOf(repository);
  await publisher.publish(tides);
  await assert.rejects(
    publisher.publish({ ...tides, title: 'Other' }),
    /already published with other content/,
  );
  await assert.rejects(createPublisher(scratch).publish(tides, { repository }), /with another signature/);
  assert.deepEqual(contentsOf(repository), before);
});

test('a repository works after a move, below any path of a plain web server', async (t) => {
  const { scratch, plugins, publisher } = await startSite(t);
  await publisher.publish(tides, { url: 'http://127.0.0.1:1/long/gone' });
  const moved = join(scratch, 'site', 'a b', 'plugins');
  mkdirSync(join(moved, '..'), { recursive: true });
  renameSync(publisher.repository, moved);
  const repository = `${await listen(t, staticFiles(join(scratch, 'site')))}a%20b/plugins`;
  assert.equal((await plugins.add({ ...tides, repository })).plugin.repository, `${repository}/`);
  await publisher.publish({ ...tides, version: '1.0.1' }, { repository: moved });
  assert.equal((await plugins.update(tides)).to, '1.0.1');
  await assert.rejects(plugins.add({ ...tides, version: '4.0.0' }), /Choose one of: 1.0.0, 1.0.1/);
});

test('downloads stay on the origin, and within a size and a time', async (t) => {
  let strayed = 0;
  const other = await listen(t, (_, response) => response.end(String(strayed++)));
  const answers = {
    '/file': (response) => response.end('content'),
    '/moved': (response) => response.writeHead(302, { location: '/file' }).end(),
    '/away': (response) => response.writeHead(302, { location: other }).end(),
    '/loop': (response) => response.writeHead(302, { location: '/loop' }).end(),
    '/large': (response) => response.write(Buffer.alloc(4096)),
    '/stalls': (response) => response.write('a'),
    '/fails': (response) => response.writeHead(500).end(),
  };
  const url = await listen(t, (request, response) => answers[request.url](response));
  const read = (path, ms = 30_000) => openSource(url).read(path, { bytes: 2048, ms });
  assert.equal(String(await read('moved')), 'content');
  await assert.rejects(read('away'), /redirects to another server/);
  await assert.rejects(read('loop'), /more than 5 times/);
  await assert.rejects(read('large'), /larger than the limit of 2 kB/);
  await assert.rejects(read('stalls', 100), /took more than 0.1 s/);
  await assert.rejects(read('fails'), /answered 500/);
  assert.equal(strayed, 0);
  assert.throws(() => openSource(url.replace('//', '//me:secret@')), /has no password/);
});

test('serve gives out the repository and no other file', async (t) => {
  const { plugins, publisher } = await startSite(t);
  const { repository } = await publisher.publish(tides);
  writeFileSync(join(repository, 'key'), 'left here by mistake');
  symlinkSync(publisher.keyFile, join(repository, '-/pipe/linked-1.0.0.tgz'));
  const url = await serve(t, repository);
  for (const path of ['key', '..%2fkey', '-/pipe/..%2f..%2fkey', '-/pipe/linked-1.0.0.tgz', '%']) {
    assert.equal((await fetch(url + path)).status, 404, path);
  }
  assert.equal((await fetch(`${url}shenas-pipe-tides`, { method: 'PUT' })).status, 405);
  await plugins.add({ ...tides, repository: url });
  assert.deepEqual(namesOf(plugins.installed()), ['tides']);
});

test('npm view and npm pack work against serve and against a plain web server', async (t) => {
  const scratch = scratchFolder(t);
  const publisher = createPublisher(scratch);
  const source = writePlugin(scratch, tides);
  const manifest = join(source, 'package.json');
  writeFileSync(manifest, readFileSync(manifest, 'utf8').replace('shenas-pipe-tides', '@ada/tides'));
  const { path, repository } = await publisher.publish(source);
  const site = await listen(t, staticFiles(scratch));
  const below = `${site}some/prefix/`;
  await publisher.publish(source, { repository: join(scratch, 'some', 'prefix') });
  await publisher.publish({ name: 'moon' }, { repository: join(scratch, 'some', 'prefix'), url: below });

  for (const registry of [await serve(t, repository), await listen(t, staticFiles(repository)), below]) {
    const cwd = mkdtempSync(join(scratch, 'npm-'));
    // The test's own server is the proxy for any other host, so that a wrong address fails here.
    const confined = [
      '--proxy',
      site,
      '--https-proxy',
      site,
      '--noproxy',
      '127.0.0.1',
      '--fetch-retries',
      '0',
    ];
    const flags = ['--registry', registry, '--no-update-notifier', ...confined];
    const env = { PATH: process.env.PATH, HOME: cwd };
    const npm = (...args) => promisify(execFile)('npm', [...args, ...flags], { cwd, env });
    const [viewed] = await Promise.all([npm('view', '@ada/tides', 'version'), npm('pack', '@ada/tides')]);
    assert.equal(viewed.stdout.trim(), '1.0.0');
    assert.deepEqual(readFileSync(join(cwd, 'ada-tides-1.0.0.tgz')), readFileSync(path));
  }
});
