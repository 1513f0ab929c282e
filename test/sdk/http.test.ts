import assert from 'node:assert/strict';
import { test } from 'node:test';
import { createClient, cursorPages, linkPages, numberedPages, offsetPages } from '@shenas/sdk';
import { runPipe } from '@shenas/sdk/testing';

const reply = (status, headers, body = '[]') => new Response(body, { status, headers });

function clientOf(answers, options) {
  const [waits, requests] = [[], []];
  async function fetch(url, init) {
    requests.push(new Request(url, init));
    const answer = answers.shift();
    if (answer instanceof Error) throw answer;
    return answer;
  }
  const sleep = async (ms) => waits.push(ms);
  return { api: createClient({ baseUrl: 'https://a.test/v2', fetch, sleep, ...options }), waits, requests };
}

test('Retry-After is honoured as seconds and as a date, within a bound', async () => {
  const dated = { date: 'Mon, 01 Jan 2024 00:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2024 00:00:07 GMT' };
  const answers = [reply(429, { 'retry-after': '3' }), reply(503, dated), new TypeError('down'), reply(200)];
  const { api, waits, requests } = clientOf(answers);
  assert.deepEqual(await api.get('/items', { a: 'b c', none: undefined }), []);
  assert.equal(requests[0].url, 'https://a.test/v2/items?a=b+c');
  assert.deepEqual(waits.slice(0, 2), [3000, 7000]);
  assert.ok(waits[2] >= 1000 && waits[2] <= 2000);
  await assert.rejects(clientOf([reply(429, { 'retry-after': '3600' })]).api.get('x'), /pause of 3600 s/);
});

test('a POST is sent once, and errors name the cause without the query', async () => {
  const { api, requests } = clientOf([
    reply(503),
    reply(401),
    reply(200, {}, '<html>'),
    reply(204, {}, null),
  ]);
  await assert.rejects(api.post('login', { a: 1 }), { status: 503 });
  assert.equal(requests.length, 1);
  await assert.rejects(api.get('me', { key: 'k' }), {
    option: 'credentials',
    message: /v2\/me answered 401/,
  });
  await assert.rejects(api.get('me'), /other than JSON/);
  assert.equal(await api.get('me'), null);
  const isThrottled = (status, body) => body === 'slow down';
  const throttled = clientOf(
    [1, 2].map(() => reply(403, {}, 'slow down')),
    { isThrottled, retries: 1 },
  );
  await assert.rejects(throttled.api.get('me'), { option: undefined, message: /too many requests/ });
});

test('a 401 refreshes once, through the global fetch of the harness', async () => {
  const pipe = {
    buildClient: ({ token }, { saveCredentials }) =>
      createClient({
        baseUrl: 'https://a.test',
        headers: () => ({ authorization: token }),
        refresh: () => saveCredentials({ token: (token = 'new') }),
      }),
    resources: (api) => [
      {
        name: 'items',
        key: ['id'],
        async *rows() {
          yield await api.get('items');
        },
      },
    ],
  };
  const credentials = { token: 'old' };
  const fetch = ({ headers }) => (headers.get('authorization') === 'new' ? [{ id: 1 }] : reply(401));
  const result = await runPipe(pipe, { credentials, fetch });
  assert.deepEqual([result.tables.items, result.credentials], [[{ id: 1 }], { token: 'new' }]);
  await assert.rejects(runPipe(pipe, { credentials, fetch: () => reply(401) }), /refused the credentials/);
});

test('each kind of paging gives every row once', async () => {
  const all = [1, 2, 3, 4, 5];
  const from = (at) => all.slice(at, at + 2);
  const links = [
    reply(
      200,
      { link: '<?p=0>; rel="prev"; title="<a>", <https://b.test/?p=a,b>; rel="next last"' },
      '[1,2,3]',
    ),
    reply(200, {}, '[4,5]'),
  ];
  const { api, requests } = clientOf(links, { headers: { authorization: 'secret' } });
  for (const pages of [
    offsetPages(async (offset) => from(offset)),
    numberedPages(async (page) => ({ rows: from(2 * page - 2), more: page < 3 })),
    cursorPages(async (at = 0) => ({ rows: from(at), next: at < 4 ? at + 2 : null })),
    linkPages(api, 'items'),
  ]) {
    assert.deepEqual((await Array.fromAsync(pages)).flat(), all);
  }
  assert.deepEqual(
    requests.map(({ headers }) => headers.get('authorization')),
    ['secret', null],
  );
});

test('paging that would never end fails', async () => {
  const drain = (pages) => Array.fromAsync(pages);
  await assert.rejects(drain(offsetPages(async () => [1])), /same page twice/);
  await assert.rejects(drain(offsetPages(async () => ({ rows: [], more: true }))), /leads back/);
  await assert.rejects(
    drain(cursorPages(async (at) => ({ rows: [], next: at === 'a' ? 'b' : 'a' }))),
    /leads back/,
  );
  await assert.rejects(drain(numberedPages(async (page) => [page], { maxPages: 5 })), /more than 5 pages/);
  await assert.rejects(drain(offsetPages(async () => ({ items: [] }))), /no list of rows/);
});
