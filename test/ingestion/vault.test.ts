import assert from 'node:assert/strict';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { textToValues } from '../../cli/commands/pipe-answers.ts';
import { accessFor } from '../../services/ingestion/pipes/access.ts';
import { claimTable } from '../../services/ingestion/pipes/table-owners.ts';
import { vaultIn } from '../../services/ingestion/pipes/vault.ts';
import { folderWith } from './fixtures.ts';
import { builtIn, pipeOf } from './sandboxed.ts';

function setUp(t) {
  const secrets = folderWith(t);
  const manifest = {
    credentials: [{ name: 'token', label: 'Token', type: 'secret' }],
    settings: [{ name: 'server', label: 'Server', type: 'url', default: 'https://default.test' }],
  };
  const [vault, pipe] = [vaultIn({ secrets }), pipeOf(t, { manifest })];
  const give = (credentials, settings = {}) => vault.configure(pipe, { credentials, settings });
  give({ token: 'first "secret"' });
  return { vault, pipe, give, file: join(secrets, 'pipes', 'probe.json') };
}

test('credentials are private, and not for another signer or a later install', (t) => {
  const { vault, pipe, file } = setUp(t);
  assert.equal(statSync(file).mode & 0o777, 0o600);
  assert.equal(JSON.parse(readFileSync(file, 'utf8')).format, 1);
  assert.doesNotMatch(JSON.stringify(vault.form(pipe)), /first/);
  for (const change of [
    { signer: { ...pipe.signer, fingerprint: 'z' } },
    { addedAt: '2026-01-01T00:00:00Z' },
  ]) {
    assert.throws(() => accessFor({ ...pipe, ...change }, vault), /pipe auth probe/);
  }
  writeFileSync(file, '{"first "secret');
  assert.throws(() => vault.read(pipe), /^(?!.*first).*sign-out probe/);
  vault.signOut(pipe);
  assert.equal(vault.form(pipe).credentials[0].isSet, false);
});

test('a saved token is kept, but not over a newer sign-in', (t) => {
  const { vault, pipe, give } = setUp(t);
  const run = accessFor(pipe, vault);
  run.saveCredentials({ token: 'refreshed' });
  assert.equal(accessFor(pipe, vault).credentials.token, 'refreshed');
  give({ token: 'newer' });
  run.saveCredentials({ token: 'stale' });
  assert.equal(accessFor(pipe, vault).credentials.token, 'newer');
});

test('only an address that the person gave opens a host', (t) => {
  const { vault, pipe, give } = setUp(t);
  accessFor(pipe, vault).saveCredentials({ server: 'https://saved.test' });
  assert.deepEqual(accessFor(pipe, vault).reach.origins, []);
  assert.throws(() => give({}, { server: 'http://plain.test' }), /must be an https/);
  give({}, { server: 'https://given.test/api' });
  assert.deepEqual(accessFor(pipe, vault).reach.origins, ['https://given.test']);
});

test('a secret is struck from messages and rows in its usual spellings', (t) => {
  const { vault, pipe } = setUp(t);
  const { redactor } = accessFor(pipe, vault);
  assert.equal(redactor.text('a first%20%22secret%22 b first "secret"'), 'a [redacted] b [redacted]');
  const notes = [];
  const lines = Buffer.from(`${JSON.stringify({ a: '\\', b: 'is first "secret".' })}\n`);
  assert.deepEqual(JSON.parse(redactor.rows(lines, (note) => notes.push(note))), {
    a: '\\',
    b: 'is [redacted].',
  });
  assert.equal(notes.length, 1);
});

test('stdin gives credentials as JSON, as lines or bare', () => {
  const formOf = (...names) => ({ credentials: names.map((name) => ({ name })), settings: [] });
  assert.deepEqual(textToValues('abc==', formOf('token')), { token: 'abc==' });
  assert.deepEqual(textToValues('token=abc==', formOf('token')), { token: 'abc==' });
  assert.deepEqual(textToValues('a=1\r\nb= 2', formOf('a', 'b')), { a: '1', b: '2' });
  for (const text of ['abc \n  \n', 'TOKEN = "abc"\n', '# mine\ntoken=abc \n'])
    assert.deepEqual(textToValues(text, formOf('token')), { token: 'abc' });
  assert.deepEqual(textToValues('#abc', formOf('token')), { token: '#abc' });
  assert.deepEqual(textToValues(`{"token":" 'abc' "}`, formOf('token')), { token: " 'abc' " });
  assert.deepEqual(textToValues('{"a":12345678901234567890}', formOf('a')), { a: '12345678901234567890' });
  for (const text of ['{"tokn":"x"}', '{"token":', 'two\nlines'])
    assert.equal(textToValues(text, formOf('token')), null);
  assert.equal(textToValues('bare', formOf('a', 'b')), null);
});

test("no pipe gets another's table, whichever has the longer name", (t) => {
  const named = (name, reads = []) => ({
    name,
    signer: reads.length ? builtIn : {},
    transforms: [{ reads }],
  });
  const state = folderWith(t);
  const known = [named('apple-health'), named('fit', ['fit_sleep_stages'])];
  assert.throws(
    () => claimTable(state, named('apple'), 'health_records', known),
    /belongs to the pipe apple-health/,
  );
  assert.throws(() => claimTable(state, named('fit-sleep'), 'stages', known), /belongs to the pipe fit\./);
  assert.equal(claimTable(state, named('oura'), 'ring_days', []), 'oura_ring_days');
  assert.throws(() => claimTable(state, named('oura-ring'), 'days', []), /belongs to the pipe oura\./);
  assert.equal(claimTable(state, named('oura'), 'ring_days', [named('oura-ring')]), 'oura_ring_days');
});
