import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createSignIns } from '../../services/ingestion/live/sign-ins.ts';
import { openFolder, resolveFolder } from '../../services/ingestion/pipes/folders.ts';
import { vaultIn } from '../../services/ingestion/pipes/vault.ts';
import { folderWith } from './fixtures.ts';
import { pipeOf } from './sandboxed.ts';

test('a question waits ten minutes under the same settings, and no answer is stored or shown', async (t) => {
  const manifest = {
    input: 'live',
    signIn: true,
    credentials: [{ name: 'password', label: 'Password', type: 'secret' }],
    settings: [{ name: 'region', label: 'Region', optional: true }],
  };
  const pipe = pipeOf(t, {
    manifest,
    members: `async signIn({ password, code }, { state }) {
      if (!state) return { ask: { name: 'code', label: 'Code' }, state: { session: 's' + password.length } };
      if (code !== '1234') throw new Error('refused ' + code);
      return { credentials: { token: state.session } };
    },`,
  });
  const vault = vaultIn({ secrets: folderWith(t) });
  let time = 0;
  const signIns = createSignIns({ vault, stagingFolder: folderWith(t), now: () => time });
  const answer = (answers) => signIns.answer(pipe, answers, 'UTC');

  for (const interrupt of [
    () => (time += 600_000),
    () => vault.configure(pipe, { credentials: {}, settings: { region: 'north' } }),
    () => assert.rejects(answer({ code: 'wrong-code' }), /refused \[redacted\]/),
  ]) {
    await answer({ password: 'hunter22' });
    assert.equal(signIns.questionOf(pipe).name, 'code');
    await interrupt();
    await assert.rejects(answer({ code: '1234' }), /No sign-in to probe is waiting/);
  }
  await answer({ password: 'hunter22' });
  await answer({ code: '1234' });
  assert.match(JSON.stringify(vault.read(pipe)), /^(?!.*(hunter22|1234")).*"token":"s8"/);
});

test("a folder gives its own files, but nothing beside it and nothing of shenas's home", async (t) => {
  const top = folderWith(t, { 'vault/a.md': 'a', 'vault/home/secret': 'b', 'beside.md': 'c' });
  const [root, home] = [join(top, 'vault'), join(top, 'vault', 'home')];
  symlinkSync(join(top, 'beside.md'), join(root, 'out.md'));
  symlinkSync(join(root, 'a.md'), join(root, 'same.md'));
  const folder = openFolder(root, home);
  assert.deepEqual(
    (await folder.list()).map(({ name, kind }) => `${name} ${kind}`),
    ['a.md file', 'out.md other', 'same.md other'],
  );
  assert.deepEqual([String(await folder.read('same.md')), await folder.read('none.md')], ['a', null]);
  for (const path of ['../beside.md', '../none.md', join(top, 'beside.md'), 'out.md', 'home/secret'])
    await assert.rejects(folder.read(path), /leads outside/);
  assert.equal(resolveFolder(home, home), null);
  assert.throws(() => openFolder(join(top, 'gone'), home), /is gone/);
});
