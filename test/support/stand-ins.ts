/** Loopback servers that answer as Lunch Money and Duolingo are documented to. */
import { once } from 'node:events';
import { createServer } from 'node:http';

export const faults = {
  dies: (response) => response.write('{"rows":[{"id":', () => response.destroy()),
  empty: (response) => response.end(),
  html: (response) => response.end('<html>Moved</html>'),
  tooMany: (response) =>
    response.writeHead(429, { 'retry-after': '1' }).end('{"message":"Too Many Requests"}'),
  longPause: (response) => response.writeHead(429, { 'retry-after': '900' }).end(),
  json: (body) => (response) => response.end(JSON.stringify(body)),
  challengePage: (response) => response.writeHead(403).end('<html>Just a moment</html>'),
  botCheck: (response) => response.writeHead(403).end('{"blockScript":"/captcha.js"}'),
};

export async function listen(t, service, handle) {
  service.requests = [];
  const server = createServer((request, response) => {
    const url = new URL(request.url, service.url);
    service.requests.push(url);
    handle(request, response, url);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return Object.assign(service, { url: `http://127.0.0.1:${server.address().port}` });
}

/** `service.fault(url)` may return one of `faults` to answer a request with. */
function serve(t, service, answer) {
  return listen(t, service, (request, response, url) => {
    if (request.headers.authorization !== `Bearer ${service.token}`) return response.writeHead(401).end('{}');
    const fault = service.fault?.(url);
    if (fault) return fault(response);
    const body = answer(url.pathname, Object.fromEntries(url.searchParams));
    return response
      .writeHead(body ? 200 : 400, { 'content-type': 'application/json' })
      .end(JSON.stringify(body));
  });
}

export function serveLunchMoney(t) {
  const entry = (id, date, amount, more) => ({ id, date, amount, currency: 'eur', payee: 'Metro', ...more });
  const service = {
    token: 'lunch-token-that-must-not-leak',
    transactions: [
      entry(5, '2026-03-04', '2.9000', { category_id: 1, plaid_account_id: 7 }),
      entry(4, '2026-03-04', '2.9000', { category_id: 1, plaid_account_id: 7 }),
      entry(3, '2026-03-02', '-19.9900', { category_id: 1, manual_account_id: 7 }),
      entry(2, '2025-12-31', '1234567.1234', { category_id: null }),
      entry(1, '2015-01-01', '0.1000', { manual_account_id: 7 }),
    ],
  };
  return serve(t, service, (path, { format, start_date: start, end_date: end, offset, limit }) => {
    if (path === '/v2/categories' && format === 'flattened')
      return { categories: [{ id: 1, name: 'Travel' }] };
    if (path === '/v2/manual_accounts')
      return { manual_accounts: [{ id: 7, name: 'Wallet', balance: '5.0000' }] };
    if (path === '/v2/plaid_accounts')
      return { plaid_accounts: [{ id: 7, name: 'CHK', display_name: 'Checking' }] };
    if (path !== '/v2/transactions' || !start || !end || limit > 2000) return null;
    const listed = service.transactions.filter(({ date }) => date >= start && date <= end);
    const stop = Number(offset) + 3;
    return { transactions: listed.slice(Number(offset), stop), has_more: stop < listed.length };
  });
}

const midnight = Math.floor(Date.now() / 86_400_000) * 86_400;
const secondsToDay = (seconds) => new Date(seconds * 1000).toISOString().slice(0, 10);
export const daysAgo = (days) => secondsToDay(midnight - days * 86_400);

export function serveDuolingo(t) {
  const summary = (ago, gainedXp) => ({ date: midnight - ago * 86_400, gainedXp, numSessions: null });
  const service = {
    token: `eyJhbGciOiJIUzI1NiJ9.${Buffer.from('{"sub":42}').toString('base64url')}.signature-must-not-leak`,
    summaries: [summary(2, 30), summary(790, 10), summary(4, null), summary(3, 0)],
    user: {
      id: 42,
      streak: 1,
      timezone: 'America/Los_Angeles',
      creationDate: midnight - 800 * 86_400,
      streakData: { currentStreak: null, longestStreak: { length: 9 } },
      courses: [{ id: 'DUOLINGO_ES_EN', title: 'Spanish', xp: 40 }],
    },
  };
  return serve(t, service, (path, { startDate, endDate, timezone }) => {
    if (path === '/2017-06-30/users/42') return service.user;
    if (path !== '/2017-06-30/users/42/xp_summaries' || !timezone) return null;
    const isAsked = ({ date }) => secondsToDay(date) >= startDate && secondsToDay(date) <= endDate;
    return { summaries: service.summaries.filter(isAsked) };
  });
}
