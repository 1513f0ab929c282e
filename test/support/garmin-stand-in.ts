/** A loopback server that answers as Garmin's sign-in, token and data hosts are documented to. */
import { text } from 'node:stream/consumers';
import { daysAgo, listen } from './stand-ins.ts';

const clientId = 'GARMIN_CONNECT_MOBILE_ANDROID_DI_2024Q4';
const displayName = 'a runner/1';
const outcome = (type, more) => ({ responseStatus: { type }, ...more });

export const activity = (activityId, date, more) => ({
  activityId,
  activityType: { typeKey: 'trail_running' },
  startTimeLocal: `${date} 07:00:00`,
  startTimeGMT: `${date} 05:00:00`,
  duration: 1800.5,
  distance: 5000,
  ...more,
});

/** `days`, `nights`, `hrv` and `spo2` hold replies by date. `secrets` grows with every token that is issued. */
export function serveGarmin(t, data = {}) {
  const service = {
    email: 'email-must-not-leak@example.org',
    password: 'password-must-not-leak',
    code: '904417263551',
    ticket: 'ST-1-ticket-must-not-leak',
    cookie: 'SESSION=cookie-must-not-leak',
    needsCode: false,
    days: { [daysAgo(2)]: { totalSteps: 9000, restingHeartRate: 51 }, [daysAgo(1)]: { totalSteps: 400 } },
    nights: { [daysAgo(2)]: { sleepTimeSeconds: 25_200 } },
    hrv: { [daysAgo(2)]: { lastNightAvg: 44 } },
    spo2: { [daysAgo(2)]: { averageSpO2: '95.0' } },
    weights: [{ samplePk: 1_700_000_000_001, calendarDate: daysAgo(2), weight: 70_250 }],
    activities: [2, 3, 900].map((ago) => activity(21_000_000_000 - ago, daysAgo(ago))),
    ...data,
    issue(seconds = 86_400) {
      const serial = service.secrets.length;
      const claims = JSON.stringify({ exp: Math.floor(Date.now() / 1000) + seconds, client_id: clientId });
      service.token = `e30.${Buffer.from(claims).toString('base64url')}.access-${serial}-must-not-leak`;
      service.refreshToken = `refresh-${serial}-must-not-leak`;
      service.secrets.push(service.token, service.refreshToken);
      return { di_token: service.token, di_refresh_token: service.refreshToken, di_client_id: clientId };
    },
  };
  service.secrets = [service.email, service.password, service.code, service.ticket, service.cookie];

  return listen(t, service, async (request, response, url) => {
    const body = await text(request);
    const fault = service.fault?.(url);
    if (fault) return fault(response);
    const [status, reply] = route(service, url, request.headers, body);
    if (url.pathname.endsWith('/login')) response.setHeader('set-cookie', `${service.cookie}; HttpOnly`);
    return response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(reply));
  });
}

function route(service, { pathname, searchParams }, headers, body) {
  const query = Object.fromEntries(searchParams);
  if (pathname.startsWith('/mobile/api/')) return signIn(service, pathname, query, headers, JSON.parse(body));
  if (pathname === '/di-oauth2-service/oauth/token')
    return grant(service, headers, Object.fromEntries(new URLSearchParams(body)));
  if (headers.authorization !== `Bearer ${service.token}`) return [401, { message: 'Unauthorized' }];
  const reply = read(service, pathname, query);
  return reply === null ? [204] : [reply ? 200 : 404, reply];
}

function signIn(service, path, query, { cookie }, given) {
  if (path.endsWith('/login')) {
    if (given.username !== service.email || given.password !== service.password)
      return [401, outcome('INVALID_USERNAME_PASSWORD')];
    if (service.needsCode)
      return [200, outcome('MFA_REQUIRED', { customerMfaInfo: { mfaLastMethodUsed: 'sms' } })];
  } else if (
    cookie !== service.cookie ||
    given.mfaMethod !== 'sms' ||
    given.mfaVerificationCode !== service.code
  )
    return [200, outcome('INVALID_MFA_CODE')];
  service.ticketIsFor = query.service;
  return [200, outcome('SUCCESSFUL', { serviceTicketId: service.ticket })];
}

/** A ticket and a refresh token each work once. */
function grant(service, { authorization }, form) {
  if (form.client_id !== clientId || authorization !== `Basic ${btoa(`${clientId}:`)}`) return [401, {}];
  const isGood =
    form.grant_type === 'refresh_token'
      ? form.refresh_token === service.refreshToken
      : form.service_ticket === service.ticket && form.service_url === service.ticketIsFor;
  if (!isGood) return [400, { error: 'invalid_grant' }];
  service.ticketIsFor = null;
  const tokens = service.issue();
  return [200, { access_token: tokens.di_token, refresh_token: tokens.di_refresh_token }];
}

function read(service, path, query) {
  const own = encodeURIComponent(displayName);
  const dated = (replies, calendarDate) => ({ calendarDate, ...replies[calendarDate] });
  const [from, to] = path.split('/').slice(-2);
  switch (path) {
    case '/userprofile-service/socialProfile':
      return { displayName };
    case `/usersummary-service/usersummary/daily/${own}`:
      return { totalSteps: null, ...dated(service.days, query.calendarDate) };
    case `/wellness-service/wellness/dailySleepData/${own}`:
      return { dailySleepDTO: { sleepTimeSeconds: null, ...dated(service.nights, query.date) } };
    case `/wellness-service/wellness/daily/spo2/${to}`:
      return { averageSpO2: null, ...dated(service.spo2, to) };
    case `/hrv-service/hrv/daily/${from}/${to}`: {
      if (Date.parse(to) - Date.parse(from) >= 28 * 86_400_000) return undefined;
      const dates = Object.keys(service.hrv).filter((date) => date >= from && date <= to);
      return dates.length > 0 ? { hrvSummaries: dates.map((date) => dated(service.hrv, date)) } : null;
    }
    case '/weight-service/weight/dateRange':
      return { dateWeightList: service.weights };
    case '/activitylist-service/activities/search/activities':
      return service.activities.slice(Number(query.start), Number(query.start) + 2);
    default:
      return undefined;
  }
}
