import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { createHome, homeAt } from '../../lib/home.ts';
import { buildBuiltIn } from '../../lib/packages/build-built-in.ts';
import { openPlugins } from '../../services/plugin-manager/plugins.ts';
import { createPublisher, scratchFolder, writePlugin } from '../support/plugins.ts';

/** A home, a built-in repository to fill with `build`, and a plugin manager in this process at each `start`. */
export function createSite(t) {
  const scratch = scratchFolder(t);
  const home = homeAt(join(scratch, 'home'));
  createHome(home);
  const builtInRoot = join(scratch, 'built-in');
  const faults = [];
  const changes = [];
  const build = (...plugins) =>
    buildBuiltIn(
      builtInRoot,
      plugins.map((plugin) => writePlugin(scratch, plugin)),
      'stamp',
    );
  const start = () =>
    openPlugins({
      home,
      builtInRoot,
      onFault: (subject) => faults.push(subject),
      onChange: async ({ name }) => void changes.push(name),
    });
  return { scratch, home, builtInRoot, faults, changes, build, start };
}

/** A started manager, with the built-in pipe `stock` on offer, that trusts `publisher`. */
export async function startSite(t) {
  const site = createSite(t);
  await site.build({ name: 'stock' });
  const plugins = await site.start();
  const publisher = createPublisher(site.scratch);
  await plugins.trust(publisher.publicText, 'Ada');

  /** The request is refused for this reason, and no file under the site is other than it was. */
  async function refuses(request, reason) {
    const before = contentsOf(site.scratch);
    await assert.rejects(plugins.add(request), { name: 'ShenasError', message: reason });
    assert.deepEqual(contentsOf(site.scratch), before);
  }
  const install = async (plugin) => (await plugins.add(await publisher.publish(plugin))).plugin;
  return { ...site, plugins, publisher, refuses, install };
}

export const namesOf = (plugins) => plugins.map(({ name }) => name);

export function contentsOf(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true }).map((entry) => {
    const path = join(entry.parentPath, entry.name);
    return [path, entry.isFile() ? readFileSync(path) : null];
  });
}

export async function listen(t, handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** A server that knows nothing but files. */
export function staticFiles(folder) {
  return ({ url }, response) => {
    try {
      response.end(readFileSync(join(folder, decodeURIComponent(url.split('?')[0]))));
    } catch {
      response.writeHead(404).end();
    }
  };
}
