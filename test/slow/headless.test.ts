import assert from 'node:assert/strict';
import { createHash, X509Certificate } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { findChromium, launchBrowser, openPage } from '../support/browser.ts';
import { settled } from '../support/dashboard.ts';
import { createLab, lacks } from '../support/nat-lab.ts';
import { createDevice } from '../support/stack.ts';

describe('a server, seen from another network namespace', { skip: lacks('namespaces') }, () => {
  let lab, client, server, url, browser, page;

  /** Runs a script in the client's namespace, trusting what the server's certificate.crt vouches for. */
  function fromClient(script, trusts = true) {
    const trust = trusts
      ? `NODE_EXTRA_CA_CERTS=${join(lab.folder, 'ca.crt')}`
      : 'NODE_TLS_REJECT_UNAUTHORIZED=0';
    const program = `console.log(JSON.stringify(await (${script})(${JSON.stringify(url)})))`;
    return JSON.parse(
      lab.run(
        client.netns,
        ['env', trust, process.execPath, '--no-warnings', '--input-type=module'],
        program,
      ),
    );
  }

  /** The routes that answer anything but 401 to this token. */
  function routesOpenTo(token, routes) {
    return fromClient(`async (url) => {
      const open = [];
      for (const [method, path] of ${JSON.stringify(routes)}) {
        const headers = ${JSON.stringify(token ? { authorization: `Bearer ${token}` } : {})};
        if ((await fetch(url + path, { method, headers })).status !== 401) open.push(path);
      }
      return open;
    }`);
  }

  before(async () => {
    lab = createLab();
    const { netns, host } = lab.addDevice('none');
    client = lab.addDevice('none');
    server = createDevice(undefined, { netns });
    await server.succeed('up', '--host', host, '--port', '7280');
    url = `https://${host}:7280`;
    await server.succeed('journal', 'add', 'Written on the server');
    const authority = fromClient(`async (url) => (await fetch(url + '/certificate.crt')).text()`, false);
    writeFileSync(join(lab.folder, 'ca.crt'), authority);

    const served =
      fromClient(`(url) => new Promise((resolve) => process.getBuiltinModule('https').get(url, (response) =>
      resolve(response.resume().socket.getPeerX509Certificate().toString())))`);
    const key = new X509Certificate(served).publicKey.export({ type: 'spki', format: 'der' });
    const program = join(lab.folder, 'chromium');
    writeFileSync(program, `#!/bin/sh\nexec ip netns exec ${client.netns} ${findChromium()} "$@"\n`, {
      mode: 0o700,
    });
    const pin = createHash('sha256').update(key).digest('base64');
    browser = await launchBrowser({ program, flags: [`--ignore-certificate-errors-spki-list=${pin}`] });
    ({ page } = await openPage(browser));
  });

  after(async () => {
    await browser?.close();
    await server?.stop();
    lab?.close();
  });

  test('the dashboard works over TLS once a link is pasted', async () => {
    await page.goto(url);
    const [link] = (await server.succeed('open', '--name', 'Study')).match(/https:\S+/);
    await page.getByLabel('Sign-in link').fill(link);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await settled(page);
    await page.getByRole('link', { name: 'Journal' }).click();
    await page.getByText('Written on the server').waitFor();
  });

  test('a code from the Access page signs a phone in, and revoking it there wipes its offline copy', async () => {
    await page.getByRole('link', { name: 'Access' }).click();
    await page.getByRole('button', { name: 'Make a code' }).click();
    await page.getByRole('img', { name: 'The sign-in link as a QR code' }).waitFor();
    const { page: phone } = await openPage(browser);
    await phone.goto(await page.getByLabel('The same as a link').inputValue());
    await page.getByText('Phone is signed in.').waitFor();
    await phone.getByText('This browser', { exact: true }).click();
    await phone.getByRole('button', { name: 'Keep an offline copy' }).click();
    await phone.getByText('The offline copy is from').waitFor({ timeout: 90_000 });

    await page.getByRole('button', { name: 'Revoke Phone' }).click();
    await page.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
    await phone.getByText('This browser is not signed in').waitFor();
    assert.deepEqual(await phone.evaluate(() => caches.keys()), []);
  });

  test('no data route answers without a token, with a revoked one, or in the clear', async () => {
    const token = (await server.succeed('token', 'create', 'script')).trim();
    const { paths } = fromClient(
      `async (url) => (await fetch(url + '/api/openapi.json', { headers: { authorization: 'Bearer ${token}' } })).json()`,
    );
    const routes = Object.entries(paths).flatMap(([path, operations]) =>
      Object.keys(operations).map((method) => [method.toUpperCase(), path.replace(/[{}]/g, '')]),
    );
    assert.deepEqual(routesOpenTo(token, [['POST', '/api/query']]), ['/api/query']);
    await server.succeed('token', 'revoke', 'script');
    for (const given of [undefined, token])
      assert.deepEqual(routesOpenTo(given, routes).sort(), ['/api/health', '/api/sign-in']);

    const headers = JSON.stringify({ authorization: `Bearer ${(await server.succeed('token')).trim()}` });
    const inTheClear =
      fromClient(`(url) => fetch(url.replace('https', 'http') + '/api/status', { headers: ${headers}, redirect: 'manual' })
      .then(({ ok }) => ok, () => false)`);
    assert.equal(inTheClear, false);
  });
});
