import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { mostTokens, NamedTokens } from '../../gateway/named-tokens.ts';
import { createSignInLimit, failureWindowMs, mostFailures } from '../../gateway/sign-in-limit.ts';
import { openGateway, temporaryHome } from './support.ts';

const as = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const codeOf = (link) => link.split('#code=')[1];
const tokenOf = async (answer) => (await (await answer).json()).token;

test('a named token outlasts a restart, is stored as a digest, and ends with its stream when revoked', async (t) => {
  const first = await openGateway(t);
  // A connection that was kept would be found closed after the restart.
  const headers = { ...as(first.token).headers, connection: 'close' };
  const create = () => first.send('POST', '/api/tokens', { name: 'notebook' }, { headers });
  const token = await tokenOf(create());
  assert.equal((await create()).status, 400);
  assert.ok(!readFileSync(join(first.home.secrets, 'tokens.json'), 'utf8').includes(token));
  await first.stop();

  const { send, signInLink } = await openGateway(t, {}, { home: first.home });
  const events = await send('GET', '/api/events', undefined, as(token));
  assert.equal(events.status, 200);
  const [listed] = await (await send('GET', '/api/tokens')).json();
  assert.deepEqual(Object.keys(listed), ['name', 'readOnly', 'holder', 'createdAt', 'usedAt']);
  assert.ok(listed.usedAt);

  const unused = codeOf(signInLink());
  assert.equal((await send('DELETE', '/api/tokens/notebook')).status, 200);
  await assert.rejects(events.text());
  assert.equal((await send('GET', '/api/access', undefined, as(token))).status, 401);
  assert.equal((await send('POST', '/api/sign-in', { code: unused })).status, 401);
  assert.equal((await send('DELETE', '/api/tokens/notebook')).status, 404);
});

test('revoking a token ends those that it made, even through one that has signed out', async (t) => {
  const { send } = await openGateway(t);
  const make = (name, maker) => tokenOf(send('POST', '/api/tokens', { name }, maker && as(maker)));
  const [phone] = [await make('phone'), await make('other')];
  const { url } = await (await send('POST', '/api/sign-in-links', { name: 'child' }, as(phone))).json();
  const child = await tokenOf(send('POST', '/api/sign-in', { code: codeOf(url) }));
  await make('grandchild', child);
  await send('POST', '/api/sign-out', undefined, as(child));
  const names = async () => (await (await send('GET', '/api/tokens')).json()).map(({ name }) => name);
  assert.deepEqual(await names(), ['phone', 'other', 'grandchild']);
  await send('DELETE', '/api/tokens/phone');
  assert.deepEqual(await names(), ['other']);
});

test('a read-only token is refused by every route that changes something', async (t) => {
  const { send, calls, signInLink } = await openGateway(t);
  const token = await tokenOf(send('POST', '/api/sign-in', { code: codeOf(signInLink({ readOnly: true })) }));
  const { paths } = await (await send('GET', '/api/openapi.json', undefined, as(token))).json();
  const allowed = [];
  for (const [path, operations] of Object.entries(paths)) {
    if (path.startsWith('/api/sign-') && path !== '/api/sign-in-links') continue;
    for (const method of Object.keys(operations).filter((one) => one !== 'get')) {
      const { status } = await send(method.toUpperCase(), path.replace(/[{}]/g, ''), {}, as(token));
      if (status !== 403) allowed.push(path);
    }
  }
  assert.deepEqual(allowed, ['/api/query', '/api/provenance']);
  assert.deepEqual(calls, []);
});

test("each browser gets its own token, never the home's through a link that a token made", async (t) => {
  const { send, signInLink, token: homeToken } = await openGateway(t);
  const signIn = (link, name) => tokenOf(send('POST', '/api/sign-in', { code: codeOf(link), name }));
  const [one, two] = [await signIn(signInLink(), 'Firefox'), await signIn(signInLink(), 'Firefox')];
  const { url } = await (await send('POST', '/api/sign-in-links', {}, as(one))).json();
  assert.notEqual(await signIn(url), homeToken);
  await signIn(signInLink({ name: 'Phone' }), 'Safari');

  await send('POST', '/api/sign-out', undefined, as(one));
  await send('POST', '/api/sign-out');
  const names = (await (await send('GET', '/api/tokens')).json()).map(({ name }) => name);
  assert.deepEqual(names, ['Firefox 2', 'Browser', 'Phone']);
  assert.equal((await send('GET', '/api/access', undefined, as(one))).status, 401);
  assert.equal((await (await send('GET', '/api/access', undefined, as(two))).json()).name, 'Firefox 2');
});

test("a reset ends the home's token", async (t) => {
  const { send, access } = await openGateway(t);
  const token = access.resetHomeToken();
  assert.equal((await send('GET', '/api/access')).status, 401);
  assert.equal((await send('GET', '/api/access', undefined, as(token))).status, 200);
});

test('tokens are bounded: the idlest browser gives way, and no script does', () => {
  let now = 0;
  const tokens = new NamedTokens(undefined, () => now);
  const make = (name, holder) => tokens.create({ name, holder, readOnly: false });
  const [busy, idle] = [make('busy', 'browser'), make('idle', 'browser')];
  now += 7_200_000;
  tokens.use(busy);
  for (let count = 2; count <= mostTokens; count++) make(`script ${count}`, 'script');
  assert.deepEqual([tokens.use(idle), tokens.use(busy).name], [undefined, 'busy']);
  make('last', 'script');
  assert.throws(() => make('one more', 'script'), /Revoke one/);
});

test('a damaged file of tokens is named', (t) => {
  const file = join(temporaryHome(t).secrets, 'tokens.json');
  writeFileSync(file, '{"format":1');
  assert.throws(() => new NamedTokens(file), /tokens\.json is damaged\. Move it away/);
});

test('failed sign-ins shut out their address, and the link is not spent meanwhile', async (t) => {
  const { send, signInLink } = await openGateway(t, {}, { serving: { publicUrl: 'https://shenas.test' } });
  const from = (address, code) =>
    send('POST', '/api/sign-in', { code }, { headers: { 'x-forwarded-for': address } });
  for (let count = 0; count < mostFailures; count++)
    assert.equal((await from(`made-up-${count}, 192.0.2.1`, 'wrong')).status, 401);
  const code = codeOf(signInLink());
  const refused = await from('192.0.2.1', code);
  assert.deepEqual([refused.status, refused.headers.get('retry-after')], [429, '60']);
  assert.equal((await from('192.0.2.2', code)).status, 200);
});

test('the limit lifts after a minute', () => {
  let now = 0;
  const limited = createSignInLimit(() => now);
  for (let count = 0; count < mostFailures; count++) assert.throws(() => limited('a', assert.fail));
  now += failureWindowMs - 1;
  assert.throws(() => limited('a', () => 'in'), /Too many/);
  now += 1;
  assert.equal(
    limited('a', () => 'in'),
    'in',
  );
});
