/**
 * Follows docs/plugins.md from an empty folder. A block marked `file=PATH` is written there, an `sh` block is run,
 * and a `text` block is how the output of the one before it ends.
 */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { launchBrowser, openPage } from '../support/browser.ts';
import { shenasctl, startStack } from '../support/stack.ts';

const manual = readFileSync(join(import.meta.dirname, '..', '..', 'docs', 'plugins.md'), 'utf8');
const token = 'token-for-the-stand-in';
const realApi = 'https://api.github.com';

const issue = (id, day) => ({
  id,
  user: { login: 'ada' },
  created_at: `${day}T12:00:00Z`,
  updated_at: `${day}T12:00:00Z`,
});

/** Answers two issues a page, and throttles its first request. */
async function startStandIn(t) {
  const api = { issues: [issue(1, '2026-02-01'), issue(2, '2026-02-01'), issue(3, '2026-02-03')], asked: [] };
  const server = createServer((request, response) => {
    const url = new URL(request.url, api.url);
    if (request.headers.authorization !== `Bearer ${token}`) return response.writeHead(401).end();
    if (url.pathname !== '/issues') return response.writeHead(404).end();
    const { page = '1', since = '' } = Object.fromEntries(url.searchParams);
    if (api.asked.push({ page, since }) === 1) return response.writeHead(429, { 'retry-after': '1' }).end();
    const rest = api.issues.filter((one) => one.updated_at >= since).slice((page - 1) * 2);
    url.searchParams.set('page', Number(page) + 1);
    if (rest.length > 2) response.setHeader('link', `<${url}>; rel="next"`);
    response.end(JSON.stringify(rest.slice(0, 2)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  return Object.assign(api, { url: `http://127.0.0.1:${server.address().port}` });
}

function createAuthor(stack, api) {
  const [folder, bin] = ['author', 'bin'].map((name) => join(stack.scratch, name));
  for (const path of [folder, bin]) mkdirSync(path);
  symlinkSync(shenasctl, join(bin, 'shenasctl'));
  const env = {
    ...process.env,
    PATH: bin + delimiter + process.env.PATH,
    SHENAS_HOME: stack.home,
    SHENAS_MESH_HOST: '127.0.0.1',
    GITHUB_TOKEN: token,
    npm_config_offline: 'true',
    npm_config_update_notifier: 'false',
  };
  let printed = '';
  return {
    async follow({ info, code }) {
      const file = / file=(\S+)$/.exec(info)?.[1];
      if (file) return writeFileSync(join(folder, file), code);
      if (info === 'text') return assert.equal(printed.replaceAll('\r', '').slice(-code.length), code);
      assert.equal(info, 'sh', 'a block that this test would not check');
      const script = code.replaceAll(realApi, api.url);
      assert.doesNotMatch(script, /https:/, 'a command that could leave this machine');
      const running = promisify(execFile)('bash', ['-eo', 'pipefail', '-c', script], { cwd: folder, env });
      running.child.stdin.end();
      printed = (await running).stdout;
    },
  };
}

test('the manual for plugin authors works as written', async (t) => {
  const stack = await startStack(t);
  const api = await startStandIn(t);
  const author = createAuthor(stack, api);
  const pidsOf = async () => (await stack.status()).services.map(({ pid }) => pid);
  const pids = await pidsOf();
  const browser = await launchBrowser();
  t.after(() => browser.close());

  /** A browser that has never signed in. */
  async function visit(check) {
    const { page, problems } = await openPage(browser);
    await page.goto((await stack.succeed('open')).trim().split(/\s/).at(-1));
    await check(page);
    assert.deepEqual(problems, []);
    await page.close();
  }
  const showsCard = (page) => page.locator('shenas-my-card-card').getByText('metrics.my_goals').waitFor();

  /** What the commands cannot show, by a command that it comes after. */
  const checkByCommand = new Map(
    Object.entries({
      async 'pipe sync my-issues'() {
        api.issues.push(issue(4, '2026-02-03'));
        await stack.succeed('pipe', 'sync', 'my-issues');
        assert.deepEqual(
          api.asked.map(({ page, since }) => `${page} ${since}`),
          ['1 ', '1 ', '2 ', '1 2026-02-03T12:00:00Z'],
        );
        const days = await stack.query("SELECT value FROM metrics.daily WHERE source = 'my-issues'");
        assert.deepEqual(days, [{ value: 2 }, { value: 2 }]);
      },
      async 'pipe update my-walks'() {
        const pipes = JSON.parse(await stack.succeed('pipe', 'list', '--json'));
        assert.equal(pipes.find(({ name }) => name === 'my-walks').version, '0.2.0');
      },
      'component add my-card': () => visit(showsCard),
      'theme add my-plum': () =>
        visit(async (page) => {
          await showsCard(page);
          const colour = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
          assert.equal(colour, 'rgb(246, 240, 250)');
        }),
      'ui add my-shell': () =>
        visit(async (page) => {
          await page.getByText('"my_goals"').waitFor();
          await page.getByLabel('SQL').fill('SELECT min(date) AS first FROM raw.my_walks_walks');
          await page.getByRole('button', { name: 'Run' }).click();
          await page.getByText('{"first":"2026-01-05"}').waitFor();
        }),
      async 'ui remove my-shell'() {
        await visit(showsCard);
        assert.deepEqual(await pidsOf(), pids);
        await stack.succeed('schema', 'remove', 'my-goals');
        await stack.succeed('rebuild');
        const goals = await stack.query(
          'SELECT id, points FROM metrics.my_goals JOIN canonical.my_goals USING (id)',
        );
        assert.deepEqual(goals, [{ id: 'first', points: 10 }]);
      },
    }),
  );

  for (const [, info, code] of manual.matchAll(/^```(.*)\n([^]*?)^```$/gm)) {
    await author.follow({ info, code });
    for (const [command, check] of checkByCommand) {
      if (!code.includes(command)) continue;
      await check();
      checkByCommand.delete(command);
    }
  }
  assert.deepEqual([...checkByCommand.keys()], []);
});
