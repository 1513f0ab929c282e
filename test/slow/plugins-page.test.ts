import assert from 'node:assert/strict';
import { once } from 'node:events';
import { appendFileSync, copyFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { homeAt } from '../../lib/home.ts';
import { launchBrowser, openFromMenu, openPage } from '../support/browser.ts';
import { createPublisher } from '../support/plugins.ts';
import { eventually, startStack } from '../support/stack.ts';

const markup = '<img src=x alt=injected>';
const secret = 'correct-horse';

const greeter = (version) => ({
  kind: 'component',
  name: 'greeter',
  title: markup,
  description: markup,
  version,
  page: 'plugins',
  files: {
    'index.ts': `customElements.define('test-greeter', class extends HTMLElement {
      connectedCallback() { this.textContent = 'Hello from ${version}'; }
    });`,
  },
});

const walks = (version, hosts) => ({
  name: 'walks',
  title: 'Walks',
  version,
  hosts,
  input: 'live',
  credentials: [{ name: 'token', label: 'Access token', type: 'secret', help: markup }],
  settings: [
    { name: 'days', label: 'Days', type: 'number', default: '1' },
    { name: 'unit', label: 'Unit', type: 'choice', choices: ['km', 'mi'], default: 'km' },
  ],
  files: {
    'index.ts': `export default {
      buildClient: ({ token }, { settings }) => () =>
        fetch('http://${hosts[0]}/?' + new URLSearchParams(settings), { headers: { token } }),
      resources: (get) => [{ name: 'days', key: ['id'], async *rows() { yield await (await get()).json(); } }],
    };`,
  },
});

// Each test goes on from where the last one left off. The page is never reloaded by hand.
describe('the Plugins page of a real device', () => {
  let stack, publisher, source, browser, page, problems;
  const asked = [];

  before(async () => {
    source = createServer(({ url, headers }, response) => {
      asked.push({ ...Object.fromEntries(new URLSearchParams(url.slice(1))), token: headers.token });
      response.end(JSON.stringify([{ id: 1 }, { id: 2 }]));
    }).listen(0, '127.0.0.1');
    await once(source, 'listening');
    stack = await startStack();
    publisher = createPublisher(stack.scratch);
    await publisher.publish(greeter('1.0.0'));
    await publisher.publish(walks('1.0.0', [sourceHost()]));
    await publisher.publish({
      kind: 'theme',
      name: 'pink',
      files: { 'theme.css': ':root { --color-page: #ffeeee; }' },
    });
    await publisher.publish({
      kind: 'ui',
      name: 'plain',
      files: { 'index.html': '<!doctype html><h1>A plain shell</h1>' },
    });
    browser = await launchBrowser();
    ({ page, problems } = await openPage(browser, { viewport: { width: 375, height: 700 } }));
    await page.goto(stack.signInLink);
    await openFromMenu(page, 'Plugins');
  });

  after(async () => {
    source?.close();
    await browser?.close();
    await stack?.stop();
  });

  const sourceHost = () => `127.0.0.1:${source.address().port}`;
  const region = (name) => page.getByRole('region', { name, exact: true });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const answer = (name) => page.getByRole('dialog').getByRole('button', { name, exact: true }).click();
  const pageColour = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  async function search() {
    await page.getByLabel('Repository').fill(publisher.repository);
    await page.keyboard.press('Enter');
    await page.getByText('Found 4 plugins.').waitFor();
  }

  test('a kind in the address narrows the page, and offers what is built in and not installed', async () => {
    await page.getByRole('group', { name: 'Kind' }).getByRole('link', { name: 'Pipes' }).click();
    await button('Add pipe duolingo').waitFor();
    assert.equal(new URL(page.url()).hash, '#/plugins?kind=pipe');
    assert.equal(await button('Remove theme default').count(), 0);
    await page.goBack();
    await button('Remove theme default').waitFor();
    await button('Add pipe duolingo').waitFor({ state: 'hidden' });
  });

  test('a plugin is refused until its key is trusted', async () => {
    await search();
    await button('Add pipe walks').click();
    await region('Find plugins').getByRole('alert').getByText(publisher.fingerprint).waitFor();

    await region('Trusted keys').locator('[type=file]').setInputFiles(publisher.keyFile);
    await page.getByText('That is a private key.').waitFor();
    await region('Trusted keys').locator('[type=file]').setInputFiles(`${publisher.keyFile}.pub`);
    await page.getByText('It is not trusted yet.').waitFor();
    await page.getByLabel('Whose it is').fill('Ada');
    await button('Trust this key').click();
    await button('Drop Ada').waitFor();
    assert.match(problems.splice(0).join(), /^Failed to load resource[^,]*$/, 'only the refusal is logged');

    await button('Add pipe walks').click();
    const pipes = page.getByRole('group', { name: 'Pipes' });
    await pipes.getByText(publisher.fingerprint).waitFor();
    await pipes.getByText(sourceHost()).waitFor();
  });

  test('a component and a theme take effect as they are added, and markup stays text', async () => {
    await button('Add component greeter').click();
    await answer('Add');
    await page.getByText('Hello from 1.0.0').waitFor();
    await region('Installed').getByText(markup).first().waitFor();
    assert.equal(await page.getByAltText('injected').count(), 0);

    const usual = await pageColour();
    await button('Add theme pink').click();
    await eventually(async () => (await pageColour()) === 'rgb(255, 238, 238)');
    await button('Remove theme pink').click();
    await page.getByRole('dialog').getByText('Your data stays').waitFor();
    await answer('Remove');
    await eventually(async () => (await pageColour()) === usual);
  });

  test("an updated component waits for what is being typed into a pipe's form", async () => {
    await page.getByRole('link', { name: 'Set up pipe walks' }).click();
    await page.getByLabel('Access token').fill(secret);
    await page.goBack();
    await publisher.publish(greeter('1.1.0'));
    await button('Update component greeter').last().click();
    await button('Reload now').waitFor();
    await page.goForward();
    assert.equal(await page.getByLabel('Access token').inputValue(), secret);
    const reloaded = page.waitForEvent('load');
    await button('Connect').click();
    await reloaded;
    await openFromMenu(page, 'Plugins');
    await page.getByText('Hello from 1.1.0').waitFor();
  });

  test('a sync uses the stored credential and the settings that were saved', async () => {
    await openFromMenu(page, 'Sources');
    await page.getByText('Sign-in and settings').click();
    await page.getByPlaceholder('Stored.').waitFor();
    await page.getByText('More settings').click();
    await region('Walks').getByLabel('Unit').selectOption('mi');
    await button('Save').click();
    await page.getByText('Saved.').waitFor();
    await button('Sync now').click();
    await page.getByText('Synced: nothing new.').waitFor();
    assert.equal(await page.getByAltText('injected').count(), 0);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
    await openFromMenu(page, 'Plugins');
    assert.deepEqual(
      asked,
      ['km', 'mi'].map((unit) => ({ days: '1', unit, token: secret })),
    );
    assert.deepEqual(await stack.query('SELECT count(*) AS n FROM raw.walks_days'), [{ n: 2 }]);
    assert.doesNotMatch(await stack.succeed('logs'), new RegExp(secret));
  });

  test('an update that gains a permission asks first', async () => {
    await publisher.publish(walks('2.0.0', [sourceHost(), 'walks.example']));
    await button('Update pipe walks').click();
    await page.getByRole('dialog').getByText('walks.example').waitFor();
    await page.keyboard.press('Enter');
    await page.getByText('Not updated. Version 1.0.0 stays.').waitFor();
    await page.keyboard.press('Enter');
    await answer('Allow and update');
    await region('Installed').getByText('walks 2.0.0').waitFor();
  });

  test('a changed file stops only its plugin, until it is repaired', async () => {
    const [{ folder }] = JSON.parse(
      await stack.succeed('call', 'plugin-manager.list', '{"kind":"component"}'),
    ).filter(({ name }) => name === 'greeter');
    appendFileSync(join(folder, 'index.js'), '\n');
    await region('Stopped').getByText('index.js').waitFor();
    assert.equal(await region('Stopped').getByRole('listitem').count(), 1);
    await page.getByText('Hello from').waitFor({ state: 'detached' });
    await button('Repair component greeter').click();
    await page.getByText('Hello from 1.1.0').waitFor();
  });

  test('a ui replaces the dashboard, which comes back when it is removed', async () => {
    await search();
    await button('Add ui plain').click();
    await answer('Add');
    await page.getByText('A plain shell').waitFor();
    await stack.succeed('ui', 'remove', 'default');
    await stack.succeed('ui', 'remove', 'plain');
    await page.getByText('shenasctl ui add default').waitFor();
    await stack.succeed('ui', 'add', 'default');
    await region('Installed').waitFor();
  });

  test('plugins in development are marked as unsigned, whichever shell shows', async () => {
    async function develop(kind, files) {
      const stagedFile = join(homeAt(stack.home).staging, `${kind}.tgz`);
      copyFileSync((await publisher.publish({ kind, name: 'draft', files })).path, stagedFile);
      await stack.succeed('call', 'plugin-manager.develop', JSON.stringify({ stagedFile }));
    }
    await develop('ui');
    await page.getByRole('note').getByText('for development: the ui draft').waitFor();
    await stack.succeed('ui', 'remove', 'draft');
    await develop('component', {
      'index.ts': "customElements.define('test-draft', class extends HTMLElement {});",
    });
    await region('Installed').getByText('Unsigned', { exact: true }).waitFor();
    await page.getByRole('note').getByText('for development: the component draft').waitFor();
  });

  test('dropping a key says what will stop, and it does', async () => {
    await button('Drop Ada').click();
    const named = await page.getByRole('dialog').getByRole('listitem').allTextContents();
    assert.deepEqual(named.toSorted(), ['component greeter', 'pipe walks']);
    await answer('Drop the key');
    await page.getByText('The pipe walks is stopped.').waitFor();
    await page.getByText('Hello from').waitFor({ state: 'detached' });
    assert.deepEqual(problems, []);
  });
});
