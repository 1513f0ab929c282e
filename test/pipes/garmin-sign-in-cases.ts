import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runSignIn } from '../../lib/sdk/testing/index.ts';
import garmin from '../../plugins/pipe/garmin/index.ts';
import { serveGarmin } from '../support/garmin-stand-in.ts';
import { faults } from '../support/stand-ins.ts';

const answer = ({ url }, answers, after) =>
  runSignIn(garmin, answers, { settings: { url }, after, fetch: (request) => fetch(request) });
const begin = (service) => answer(service, { email: service.email, password: service.password });

function assertSignedIn({ credentials }, { token, refreshToken }) {
  assert.deepEqual(credentials, {
    di_token: token,
    di_refresh_token: refreshToken,
    di_client_id: 'GARMIN_CONNECT_MOBILE_ANDROID_DI_2024Q4',
  });
}

test('a password gives tokens, and nothing else is kept', async (t) => {
  const service = await serveGarmin(t);
  assertSignedIn(await begin(service), service);
  await assert.rejects(answer(service, { email: service.email, password: 'x' }), /refused the email or/);
  await assert.rejects(answer(service, { email: service.email }), /both email and password/);
});

test('a wrong code is asked for again without a second password attempt, three times in all', async (t) => {
  const service = await serveGarmin(t, { needsCode: true });
  const asked = await begin(service);
  assert.match(asked.ask.help, /by sms/);
  const again = await answer(service, { code: '1' }, asked);
  assert.match(again.ask.help, /refused that code/);
  const last = await answer(service, { code: '2' }, again);
  await assert.rejects(answer(service, { code: '3' }, last), /refused 3 codes/);
  assertSignedIn(await answer(service, { code: service.code.replace(/.../, '$& ') }, last), service);
  assert.equal(service.requests.filter(({ pathname }) => pathname.endsWith('/login')).length, 1);
});

test('a blocked sign-in is tried once, and points to the ticket and the file import', async (t) => {
  const service = await serveGarmin(t);
  for (const [fault, cause] of [
    [faults.tooMany, /throttling.*ticket.*shenasctl import/],
    [faults.json({ error: { 'status-code': '429' } }), /throttling/],
    [faults.challengePage, /bot check.*ticket.*shenasctl import/],
    [faults.json({ responseStatus: { type: 'CAPTCHA_REQUIRED' } }), /captcha/],
    [faults.json({ responseStatus: { type: 'ACCOUNT_LOCKED' } }), /ACCOUNT_LOCKED/],
    [faults.html, /no readable answer/],
    [faults.dies, /did not answer/],
  ]) {
    Object.assign(service, { fault: () => fault, requests: [] });
    await assert.rejects(begin(service), cause);
    assert.equal(service.requests.length, 1);
  }
});

test('a ticket is taken bare, or in the reply or the address that shows it, and works once', async (t) => {
  const service = await serveGarmin(t);
  const embed = 'https://sso.garmin.com/sso/embed';
  for (const [ticket, ticketIsFor] of [
    [` ${service.ticket}\n`, 'https://mobile.integration.garmin.com/gcm/android'],
    [JSON.stringify({ serviceURL: embed, serviceTicketId: service.ticket }), embed],
    [`${embed}?ticket=${service.ticket}`, embed],
  ]) {
    service.ticketIsFor = ticketIsFor;
    assertSignedIn(await answer(service, { ticket }), service);
  }
  await assert.rejects(answer(service, { ticket: service.ticket }), /refused the ticket/);
});

test('a token file is checked, and refreshed if it is stale', async (t) => {
  const service = await serveGarmin(t);
  const stale = JSON.stringify(service.issue(-1), null, 2);
  assertSignedIn(await answer(service, { ticket: stale }), service);
  await assert.rejects(answer(service, { ticket: stale }), /has expired/);
  await assert.rejects(answer(service, { ticket: '{"oauth_token":"a"}' }), /neither a ticket nor/);
});
