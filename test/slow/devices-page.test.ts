import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { launchBrowser, openFromMenu, openPage } from '../support/browser.ts';
import { eventually, startStack } from '../support/stack.ts';

const markup = '<img src=x alt=injected>';

// Each test goes on from where the last one left the two devices. The laptop's page is never reloaded.
describe('the Devices page of two real devices', () => {
  let laptop, desktop, browser, page, problems;

  before(async () => {
    laptop = await startStack();
    desktop = await startStack();
    browser = await launchBrowser();
    ({ page, problems } = await openDevicesPage(laptop));
    await page.evaluate(() => (globalThis.isFirstLoad = true));
  });

  after(async () => {
    await browser?.close();
    await Promise.all([laptop?.stop(), desktop?.stop()]);
  });

  async function openDevicesPage({ signInLink }) {
    const opened = await openPage(browser, {
      viewport: { width: 375, height: 700 },
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await opened.page.goto(signInLink);
    await openFromMenu(opened.page, 'Devices');
    return opened;
  }

  const region = (name) => page.getByRole('region', { name, exact: true });
  const rowOf = (name) => region('Your devices').getByRole('listitem').filter({ hasText: name });
  const button = (name) => page.getByRole('button', { name, exact: true });
  const journalOf = async (stack) =>
    (await stack.query('SELECT text FROM metrics.journal')).map(({ text }) => text);

  test('a ticket copied from one page pairs the other, and markup in a name stays text', async () => {
    await page.getByText('No other device is paired').waitFor();
    await button('Make a ticket').click();
    await button('Copy').click();
    await page.getByText('Copied.').waitFor();
    const ticket = await page.evaluate(() => navigator.clipboard.readText());

    const { page: other } = await openDevicesPage(desktop);
    await other.getByLabel('Ticket from the other device').fill(ticket);
    await other.getByLabel('Name for this device').fill(markup);
    await other.keyboard.press('Enter');
    await other.getByText('Paired with').waitFor();
    await other.close();

    await page.getByText(`${markup} has joined.`).waitFor();
    await rowOf(markup).getByText('Local network').waitFor();
    await rowOf(markup).getByText('Up to date').waitFor();
    assert.equal(await page.getByAltText('injected').count(), 0);
  });

  test("a peer's change shows without a reload", async () => {
    await desktop.succeed('device', 'rename', 'study');
    await rowOf('study').waitFor();

    await openFromMenu(page, 'Health');
    await page.getByRole('link', { name: 'Add a source' }).waitFor();
    const file = join(desktop.scratch, 'pedometer.csv');
    writeFileSync(file, 'Date,Steps\n2024-03-04,4321\n');
    await desktop.succeed('import', file);
    await region('Steps').locator('.figure').getByText('4,321').waitFor();
    assert.equal(await page.evaluate(() => globalThis.isFirstLoad), true);
    await openFromMenu(page, 'Devices');
  });

  test('edits made apart are listed with both values, and the one kept reaches both devices', async () => {
    const id = (await laptop.succeed('journal', 'add', 'draft')).trim();
    await desktop.succeed('mesh', 'sync');
    await desktop.succeed('down');
    await laptop.succeed('journal', 'edit', id, markup);
    await laptop.succeed('down');
    await desktop.succeed('up', '--port', '0');
    await desktop.succeed('journal', 'edit', id, 'later');
    await laptop.succeed('up', '--port', new URL(laptop.url).port);

    const versions = region('Conflicts').getByRole('group');
    await versions.filter({ hasText: 'study' }).getByText('later').waitFor();
    // The page logged its failed requests while the laptop was down.
    problems.splice(0, Infinity, ...problems.filter((text) => !text.startsWith('Failed to load resource')));
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= window.innerWidth));
    assert.match(await desktop.succeed('conflicts'), /study .* in use\n +text: "later"/);

    await versions.filter({ hasText: markup }).getByRole('button', { name: 'Keep this one' }).click();
    await region('Conflicts').getByText('None.').waitFor();
    await eventually(async () => (await journalOf(desktop))[0] === markup);
  });

  test('forgetting shows the rows, and erases nothing until it is confirmed', async () => {
    const unasked = await laptop.run('forget', 'manual');
    assert.equal(unasked.code, 1);
    assert.match(unasked.stderr, /--yes/);

    await region('Forget').getByRole('combobox').selectOption('manual');
    await button('Preview').click();
    await region('Forget').getByRole('cell', { name: markup }).waitFor();
    await button('Erase 1 row…').click();
    await page.keyboard.press('Enter');
    assert.deepEqual(await journalOf(laptop), [markup]);

    await button('Erase 1 row…').click();
    await button('Erase for good').click();
    await eventually(async () => (await journalOf(desktop)).length === 0);
  });

  test('revoking asks first', async () => {
    const unasked = await laptop.run('device', 'revoke', 'study');
    assert.equal(unasked.code, 1);
    assert.match(unasked.stderr, /--yes/);

    await button('Revoke study').click();
    await button('Revoke').click();
    await region('Your devices').getByText('1 revoked device').waitFor();
    assert.deepEqual(problems, []);
  });
});
