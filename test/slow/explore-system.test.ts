import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { before, describe, test } from 'node:test';
import { tableFromIPC } from 'apache-arrow';
import { withSupervisor } from '../../cli/stack/supervisor.ts';
import { homeAt } from '../../lib/home.ts';
import { tableIn, useDashboard } from '../support/dashboard.ts';
import { checkEveryPage } from '../support/every-page.ts';
import { eventually } from '../support/stack.ts';

const markup = '<img src=x alt=injected>';
const formula = '=1+1';
const payees = 'SELECT payee, amount FROM metrics.transactions ORDER BY amount';

// Each test goes on from where the last one left the page.
describe('Explore and System in a browser', () => {
  const dashboard = useDashboard();
  const { region, visit, api, write } = dashboard;
  let stack, page, problems;
  before(() => ({ stack, page, problems } = dashboard));

  const button = (name) => page.getByRole('button', { name, exact: true });
  const editor = () => page.getByRole('textbox', { name: 'SQL' });
  const cell = (name) => page.getByRole('gridcell', { name, exact: true });
  const rowOf = (name) => region('Services').getByRole('row', { name: new RegExp(`^${name} `) });
  const importRows = (name, rows) =>
    stack.succeed('import', write(name, `Date,Payee,Amount,Currency\n${rows.join('\n')}\n`));

  async function run(sql) {
    await editor().press('ControlOrMeta+A');
    await page.keyboard.insertText(sql);
    await page.keyboard.press('ControlOrMeta+Enter');
  }

  async function download(name) {
    const [file] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
    return readFileSync(await file.path());
  }

  test('with no data, every page is accessible, fits a phone and stays on this host', async () => {
    await checkEveryPage(dashboard.browser, stack.home);
  });

  test('the editor is fetched only on its page, and completes tables and columns', async () => {
    const fetched = () =>
      page.evaluate(() =>
        performance.getEntriesByType('resource').some(({ name }) => name.includes('/explore/')),
      );
    await importRows('first.csv', [`2025-04-13,${markup},-20.50,EUR`, `2025-04-14,${formula},-3.25,EUR`]);
    assert.equal(await fetched(), false);
    await visit('explore');
    assert.equal(await fetched(), true);
    await editor().pressSequentially('FROM metrics.transactio');
    await page.getByRole('option', { name: 'transactions', exact: true }).click();
    await page.keyboard.type(' SELECT paye');
    await page
      .getByRole('option', { name: /^payee/ })
      .first()
      .click();
    assert.equal(await editor().innerText(), 'FROM metrics.transactions SELECT payee');
  });

  test("a mistake is named, and a payee's markup and formula stay text in the grid and the files", async () => {
    await run('SELECT nothing FROM metrics.daily');
    await region('Query').getByRole('alert').getByText('"nothing"').waitFor();
    assert.match(problems.splice(0).join(), /^[^,]*status of 400[^,]*$/);
    await run(payees);
    await cell(markup).waitFor();
    assert.equal(String(await download('CSV')), `\uFEFFpayee,amount\n${markup},-20.50\n'${formula},-3.25\n`);
    assert.deepEqual([...tableFromIPC(await download('Arrow')).getChild('payee')], [markup, formula]);
    assert.match(String(await download('Parquet')), /^PAR1.*PAR1$/s);
  });

  test('a million rows are a screenful of elements, and the last is in reach by key and by bar', async () => {
    await run("SELECT 'row ' || (range + 1) AS name FROM range(1000000)");
    await region('Result').getByText('1,000,000 rows').waitFor();
    const grid = page.getByRole('grid');
    await grid.evaluate((element) => element.scrollTo(0, element.scrollHeight));
    await cell('row 1000000').waitFor();
    await grid.press('Control+Home');
    await cell('row 1').waitFor();
    await grid.press('Control+End');
    await cell('row 1000000').waitFor();
    assert.ok((await grid.getByRole('row').count()) < 20);
    await page.goBack();
    await cell(markup).waitFor();
  });

  test('a pinned query is an event in the log, and a card that follows the data', async () => {
    const { events } = (await api('GET', '/api/status')).log;
    await page.getByLabel('Title of the card').fill(markup);
    await button('Pin to Today').click();
    await page.getByRole('link', { name: 'See the card' }).click();
    const card = region(`Pinned: ${markup}`);
    await card.getByText(formula).waitFor();
    assert.equal((await api('GET', '/api/status')).log.events, events + 1);
    await importRows('second.csv', ['2025-04-15,Baker,-1.00,EUR']);
    await card.getByText('Baker').waitFor();
    assert.deepEqual(await tableIn(card), [
      [markup, '-20.5'],
      [formula, '-3.25'],
      ['Baker', '-1'],
    ]);
    assert.equal(await page.getByAltText('injected').count(), 0);
  });

  test('a card can be made a chart, and unpinned', async () => {
    const card = region(`Pinned: ${markup}`);
    await card.getByRole('link', { name: 'Open' }).click();
    await button('Bars').click();
    await button('Update the card').click();
    await page.getByRole('link', { name: 'See the card' }).click();
    await card.getByRole('img', { name: 'amount by payee' }).waitFor();
    await card.getByRole('button', { name: 'Unpin' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Unpin' }).click();
    await card.waitFor({ state: 'detached' });
    assert.deepEqual(await stack.query('SELECT id FROM config.pinned_queries'), []);
  });

  test("a query's time leads to its trace, and that to its log lines", async () => {
    await visit(`explore?sql=${encodeURIComponent('SELECT 1')}`);
    await page.getByTitle('Where the time went').click();
    await region('Trace').getByText('POST /api/query in gateway').waitFor();
    await region('Trace').getByText('store.openQuery').waitFor();
    await page.getByRole('link', { name: 'Its log lines' }).click();
    await eventually(async () => (await region('Logs').getByRole('listitem').count()) === 4);
    await region('Logs').getByText('action=store.openQuery').waitFor();
  });

  test("an import's trace runs through the services, each call under its caller", async () => {
    const { id } = (await api('GET', '/api/system/traces')).find(({ name }) => name === 'import');
    const { spans } = await api('GET', `/api/system/traces/${id}`);
    const pathTo = (span) =>
      span ? [...pathTo(spans.find((one) => one.id === span.parent)), span.name] : [];
    assert.deepEqual(pathTo(spans.find(({ name }) => name === 'event-log.append')), [
      'ingestion.startImport',
      'import',
      'store.write',
      'event-log.append',
    ]);
  });

  test('Prometheus is turned on from the page and off from the terminal', async () => {
    const scrape = () =>
      fetch(`${stack.url}/api/metrics`, { headers: { authorization: `Bearer ${stack.token}` } });
    await button('Serve metrics').click();
    await page.getByText('Prometheus is on').waitFor();
    assert.match(
      await (await scrape()).text(),
      /_count\{service="ingestion",action="ingestion.startImport"\} 2\n/,
    );
    await stack.succeed('telemetry', '--prometheus', 'off');
    assert.equal((await scrape()).status, 404);
    assert.deepEqual(problems, []);
  });

  test('a service that is stopped shows as down, and as back, without a reload', async () => {
    await region('Services').getByText('All 9 are online').waitFor();
    await withSupervisor(homeAt(stack.home), (pm2) => pm2.remove('transforms'));
    await region('Services').getByText('Not answering: transforms.').waitFor();
    await rowOf('transforms').getByText('offline').waitFor();
    await stack.succeed('up');
    await region('Services').getByText('All 9 are online').waitFor();
  });

  test('a crash counts as a restart, of the bus too', async () => {
    for (const name of ['transforms', 'nats']) {
      const { pid } = (await api('GET', '/api/system/services')).find((service) => service.name === name);
      process.kill(pid, 'SIGKILL');
      await region('Services')
        .getByRole('row', { name: new RegExp(`^${name} online \\d+ MB 1 `) })
        .waitFor();
    }
  });
});
