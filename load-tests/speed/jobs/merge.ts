import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createRandom } from '../inputs.ts';
import { timed } from '../measure.ts';
import { peerScript, pythonTool, runPeer } from '../peers.ts';
import { printRatio, printTimes } from '../report.ts';
import { numbersOf, withStack } from '../stack.ts';

const pageRows = 1_000;
const checksum = (table) =>
  `SELECT count(*), sum(amount__cents), sum(merchant__address__floor), count(DISTINCT id) FROM ${table}`;

/** The pages are made ahead, so that serving them costs next to nothing. */
function makePages(count, isChanged) {
  const random = createRandom();
  const rows = Array.from({ length: count }, (_, id) => ({
    id,
    createdAt: new Date(Date.UTC(2020, 0) + id * 300_000 + random(300) * 1000).toISOString(),
    status: isChanged(id) ? 'refunded' : 'cleared',
    note: `Order ${random(1e9).toString(36)} paid by card`,
    isPending: random(20) === 0,
    amount: { cents: random(50_000) + (isChanged(id) ? 1 : 0), currency: 'EUR' },
    merchant: {
      name: `Shop ${random(2_000)}`,
      address: { city: `Town ${random(90)}`, floor: random(9), lat: 48.000005 + random(1e5) / 1e5 },
    },
  }));
  const total = (read) => rows.reduce((sum, row) => sum + read(row), 0);
  return {
    answer: [count, total((row) => row.amount.cents), total((row) => row.merchant.address.floor), count],
    pages: Array.from({ length: Math.ceil(count / pageRows) }, (_, page) =>
      Buffer.from(JSON.stringify(rows.slice(page * pageRows, (page + 1) * pageRows))),
    ),
  };
}

async function serve() {
  const api = { pages: [] };
  const server = createServer((request, response) => {
    const page = Number(new URL(request.url, api.url).searchParams.get('page'));
    if (page + 1 < api.pages.length)
      response.setHeader('link', `<${api.url}orders?page=${page + 1}>; rel="next"`);
    response.setHeader('content-type', 'application/json').end(api.pages[page]);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(api, {
    url: `http://127.0.0.1:${server.address().port}/`,
    close: () => server.close(),
  });
}

async function mergeEach(api, versions, { sync, read }) {
  const timings = [];
  for (const { pages, answer } of versions) {
    api.pages = pages;
    timings.push(await timed(sync));
    assert.deepEqual(await read(), answer);
  }
  return timings;
}

async function mergeHere(stack, api, versions) {
  await stack.succeed('plugin', 'dev', join(import.meta.dirname, '..', 'shop-pipe'), '--no-watch');
  await stack.succeed('pipe', 'schedule', 'shop', 'off');
  await stack.succeed('pipe', 'settings', 'shop', `url=${api.url}`);
  return mergeEach(api, versions, {
    sync: () => stack.succeed('pipe', 'sync', 'shop'),
    read: () => numbersOf(stack, checksum('raw.shop_orders')),
  });
}

async function mergeWithDlt(parent, api, versions) {
  const folder = mkdtempSync(join(parent, 'dlt-'));
  const python = (...args) => runPeer(folder, pythonTool('python'), peerScript('dlt_merge.py'), ...args);
  return mergeEach(api, versions, {
    sync: () => python('sync', api.url),
    read: async () => JSON.parse(await python('query', checksum('api.orders'))),
  }).finally(() => rmSync(folder, { recursive: true }));
}

export const merge = {
  title: 'nested JSON rows from a paged API, beside dlt into DuckDB',
  needs: ['requirements.txt'],
  async run({ folder, runs, sized }) {
    const count = sized(500_000);
    const versions = [makePages(count, () => false), makePages(count, (id) => id % 100 === 7)];
    const api = await serve();
    const [ours, theirs] = [[], []];
    for (let run = 0; run < runs; run++) {
      ours.push(await withStack((stack) => mergeHere(stack, api, versions)));
      theirs.push(await mergeWithDlt(folder, api, versions));
    }
    api.close();
    for (const [pass, name] of [`${count.toLocaleString('en')} new rows`, '1% changed'].entries()) {
      const [here, there] = [ours, theirs].map((all) => all.map((timings) => timings[pass]));
      printTimes(`${name}, shenas`, here);
      printTimes(`${name}, dlt`, there);
      printRatio('times as fast', there, here, { atLeast: 3 });
    }
  },
};
