import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { Header } from 'tar';
import nacl from 'tweetnacl';
import { packArchive, unpackArchive } from '../../lib/packages/archive.ts';
import { limits } from '../../lib/packages/limits.ts';
import { signArchive } from '../../lib/packages/signature.ts';
import { createPublisher } from '../support/plugins.ts';
import { namesOf, startSite } from './support.ts';

test('a changed byte', async (t) => {
  const { publisher, refuses } = await startSite(t);
  const tides = await publisher.publish({ name: 'tides' });
  const archive = readFileSync(tides.path);
  // The first is in gzip's time stamp, which changes nothing that is unpacked.
  for (const offset of [4, archive.length >> 1, archive.length - 1]) {
    writeFileSync(tides.path, archive.with(offset, archive[offset] ^ 1));
    await refuses(tides, /does not match its signature: it has changed/);
  }
});

test('no signature, or one that is damaged or of a newer format', async (t) => {
  const { publisher, refuses } = await startSite(t);
  const tides = await publisher.publish({ name: 'tides' });
  const path = `${tides.path}.sig`;
  const signed = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...signed, signature: '0'.repeat(128) }));
  await refuses(tides, /signature .* is not valid: it is damaged or forged/);
  writeFileSync(path, JSON.stringify({ ...signed, format: 2 }));
  await refuses(tides, /signature .* cannot be read \(format/);
  writeFileSync(path, '<html>');
  await refuses(tides, /signature .* is not valid JSON/);
  rmSync(path);
  await refuses(tides, /has no signature/);
});

test('an untrusted key, also when it claims to be a trusted one', async (t) => {
  const { scratch, publisher, refuses } = await startSite(t);
  const stranger = createPublisher(scratch);
  const tides = await stranger.publish({ name: 'tides' });
  await refuses(tides, new RegExp(`untrusted key, ${stranger.fingerprint}`));
  const signed = JSON.parse(readFileSync(`${tides.path}.sig`, 'utf8'));
  writeFileSync(`${tides.path}.sig`, JSON.stringify({ ...signed, publicKey: publisher.key.publicKey }));
  await refuses(tides, /is not valid/);
});

test('a good signature from another package, kind or version', async (t) => {
  const { publisher, refuses } = await startSite(t);
  const others = [
    [await publisher.publish({ name: 'moon', version: '2.0.0' }), /another package, the pipe moon 2.0.0/],
    [
      await publisher.publish({ kind: 'schema', name: 'tides', version: '2.0.0' }),
      /another package, the schema/,
    ],
    [await publisher.publish({ name: 'tides' }), /another version, the pipe tides 1.0.0/],
  ];
  const tides = await publisher.publish({ name: 'tides', version: '2.0.0' });
  for (const [other, reason] of others) {
    for (const suffix of ['', '.sig']) copyFileSync(other.path + suffix, tides.path + suffix);
    await refuses(tides, reason);
    const signed = JSON.parse(readFileSync(`${other.path}.sig`, 'utf8'));
    writeFileSync(
      `${tides.path}.sig`,
      JSON.stringify({ ...signed, kind: 'pipe', name: 'tides', version: '2.0.0' }),
    );
    await refuses(tides, /is not valid/);
  }
});

test('a downgrade, unless it is asked for', async (t) => {
  const { plugins, publisher, install, refuses } = await startSite(t);
  await install({ name: 'tides', version: '1.10.0' });
  const older = { ...(await publisher.publish({ name: 'tides', version: '1.9.0' })), version: '1.9.0' };
  await refuses(older, /older than the installed 1.10.0.*--allow-downgrade/);
  const rolledBack = await publisher.publish(
    { name: 'tides' },
    { repository: `${publisher.repository}-old` },
  );
  await refuses(rolledBack, /older than the installed/);
  assert.equal(await plugins.update(rolledBack), null);
  assert.equal((await plugins.add({ ...older, allowDowngrade: true })).plugin.version, '1.9.0');
});

test('another trusted key cannot take an installed name, be it stopped or built in', async (t) => {
  const { scratch, plugins, publisher, install, refuses } = await startSite(t);
  const rival = createPublisher(scratch);
  await plugins.trust(rival.publicText);
  await install({ name: 'tides' });
  await plugins.add({ kind: 'pipe', name: 'stock' });
  const tides = await rival.publish({ name: 'tides', version: '2.0.0' });
  await refuses(tides, /cannot take over its name/);
  await assert.rejects(plugins.update(tides), /cannot take over its name/);
  await refuses(await rival.publish({ name: 'stock', version: '2.0.0' }), /built-in key.*cannot take over/);
  await plugins.distrust(publisher.fingerprint);
  await refuses(tides, /cannot take over its name/);
  await plugins.remove(tides);
  assert.equal((await plugins.add(tides)).plugin.signer.fingerprint, rival.fingerprint);
});

test('the same version with other content', async (t) => {
  const { publisher, install, refuses } = await startSite(t);
  await install({ name: 'tides' });
  const repository = `${publisher.repository}-other`;
  await refuses(
    await publisher.publish({ name: 'tides', title: 'Other' }, { repository }),
    /differs from the installed/,
  );
});

function entry(path, { content = '', ...header } = {}) {
  const bytes = Buffer.alloc(512 + Math.ceil(content.length / 512) * 512);
  new Header({ path, type: 'File', mode: 0o644, size: content.length, ...header }).encode(bytes);
  bytes.write(content, 512);
  return bytes;
}

test('a well signed archive that breaks a rule', async (t) => {
  const { plugins, publisher, refuses } = await startSite(t);
  const tides = await publisher.publish({ name: 'tides' });
  const original = readFileSync(tides.path);
  const good = gunzipSync(original).subarray(0, -1024);
  const end = Buffer.alloc(1024);
  const plus = (...entries) => gzipSync(Buffer.concat([good, ...entries, end]), { level: 1 });
  function edited(edit) {
    const files = unpackArchive(original, 'the test');
    const packageJson = JSON.parse(files.get('package.json'));
    edit(packageJson);
    return packArchive(files.set('package.json', Buffer.from(JSON.stringify(packageJson))));
  }
  function offer(archive) {
    writeFileSync(tides.path, archive);
    writeFileSync(`${tides.path}.sig`, signArchive(archive, { ...tides, version: '1.0.0' }, publisher.key));
  }
  const many = Array.from({ length: limits.files }, (_, index) => entry(`package/f${index}.txt`));
  const huge = [entry('package/big.txt', { size: limits.unpackedBytes }), Buffer.alloc(limits.unpackedBytes)];
  const cases = {
    'a path upwards': [plus(entry('package/../../out.js')), /a path that leaves its folder/],
    'a path with backslashes': [plus(entry('package/..\\out.js')), /a path that leaves its folder/],
    'an absolute path': [plus(entry(`${tides.repository}/out.js`)), /a path that leaves its folder/],
    'a symbolic link': [plus(entry('package/a.js', { type: 'SymbolicLink', linkpath: '../..' })), /a link/],
    'a hard link': [plus(entry('package/a.js', { type: 'Link', linkpath: '../a' })), /a link/],
    'a special file': [plus(entry('package/a.js', { type: 'FIFO' })), /not a plain file/],
    'an extension header': [plus(entry('x', { type: 'ExtendedHeader' })), /not a plain file/],
    'a dotfile': [plus(entry('package/.receipt')), /dotfile/],
    'a name twice': [plus(entry('package/INDEX.js')), /INDEX.js twice/],
    'too many files': [plus(...many), /more than 256 files/],
    'too large when unpacked': [plus(...huge), /unpacks past the limit of 64 MB/],
    'a file after the end': [plus(end, entry('package/a.js')), /data after its end/],
    'a file cut short': [plus(entry('package/a.js', { size: 9000 })), /cut short/],
    'no archive at all': [Buffer.from('text'), /not a .tgz/],
    'another name inside': [edited(({ shenas }) => (shenas.name = 'moon')), /holds the pipe moon/],
    'another version inside': [edited((json) => (json.version = '9.0.0')), /holds the pipe tides 9.0.0/],
    'an install script': [edited((json) => (json.scripts = { postinstall: 'true' })), /no install script/],
    'a missing entry': [edited(({ shenas }) => (shenas.entry = 'main.js')), /main.js, which is not there/],
    'a reserved name': [edited(({ shenas }) => (shenas.name = 'manual')), /reserved/],
  };
  for (const [name, [archive, reason]] of Object.entries(cases)) {
    offer(archive);
    await t.test(name, () => refuses(tides, reason));
  }
  offer(plus(entry('package/extra.txt')));
  await plugins.add(tides);
  assert.deepEqual(namesOf(plugins.installed()), ['tides']);
});

test('the signature is what the format says', async (t) => {
  const { publisher } = await startSite(t);
  const { path } = await publisher.publish({ name: 'tides' });
  const { sha256, signature, publicKey } = JSON.parse(readFileSync(`${path}.sig`, 'utf8'));
  const message = Buffer.from(`shenas plugin signature\0[1,"pipe","tides","1.0.0","${sha256}"]`);
  assert.ok(nacl.sign.detached.verify(message, Buffer.from(signature, 'hex'), Buffer.from(publicKey, 'hex')));
});

test('any files survive packing, and a damaged tar is read or refused by name', () => {
  const anyFiles = fc.dictionary(
    fc.stringMatching(/^f[a-z0-9]{0,80}\.js$/),
    fc.uint8Array({ size: 'large' }),
  );
  const property = fc.property(anyFiles, fc.nat(), fc.nat(255), (byName, place, byte) => {
    const files = new Map(Object.entries(byName).map(([name, bytes]) => [name, Buffer.from(bytes)]));
    const archive = packArchive(files);
    assert.deepEqual(unpackArchive(archive, 'it'), files);
    const tar = gunzipSync(archive);
    try {
      assert.deepEqual(
        [...unpackArchive(gzipSync(tar.with(place % tar.length, byte)), 'it').keys()],
        [...files.keys()].sort(),
      );
    } catch (error) {
      if (error.name !== 'ShenasError') throw error;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 200 });
});
