/** The dashboard's own files. They hold none of the person's data, so they need no token. */
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Hono } from 'hono';
import { compress } from 'hono/compress';
import type { Plugin } from '../lib/contracts/plugin-manager.ts';
import { ShenasError } from '../lib/errors.ts';
import { readPluginFile } from '../lib/plugin-files.ts';
import { projectRoot } from '../lib/project.ts';
import { noUiPage } from './no-ui-page.ts';
import { pluginInUse, revisionOf, runsInBrowser, type PluginCatalog } from './plugin-catalog.ts';
import type { GatewayEnv } from './route.ts';

/** Every open page polls this. */
export const revisionsPath = '/live.json';

const script = 'text/javascript; charset=utf-8';
const mediaTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': script,
  '.mjs': script,
  '.css': 'text/css; charset=utf-8',
  '.map': 'application/json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
};

export function pluginFiles(catalog: PluginCatalog): Hono<GatewayEnv> {
  return (
    new Hono<GatewayEnv>()
      .get('/', async (context) => {
        const plugins = await catalog.list();
        const ui = pluginInUse(plugins, 'ui');
        const page = await readPage(ui, catalog);
        // Added here, so that a ui gives way to the next one without having to know how.
        const query = new URLSearchParams(revisionsInUse(plugins));
        if (ui?.signer.origin === 'dev') query.set('unsigned', ui.name);
        return context.html(`${page}<script type="module" src="/live.js?${query}"></script>\n`);
      })
      .get('/live.js', async (context) =>
        context.body(await readFile(join(projectRoot, 'gateway', 'live.js'), 'utf8'), 200, {
          'content-type': script,
        }),
      )
      .get(revisionsPath, async (context) =>
        context.json({ format: 1, ...revisionsInUse(await catalog.recent()) }),
      )
      // Browsers ask for this when a page names no icon, and would log a 404 as an error.
      .get('/favicon.ico', (context) => context.body(null, 204))
      .get('/theme.css', async (context) => {
        const theme = pluginInUse(await catalog.list(), 'theme');
        return theme?.entry
          ? fileResponse(theme, theme.entry)
          : context.body('', 200, { 'content-type': 'text/css' });
      })
      .get('/plugins/:kind/:name/:file{.+}', compress(), async (context) => {
        const { kind, name, file } = context.req.param();
        const plugin = (await catalog.list())
          .filter(runsInBrowser)
          .find((one) => one.kind === kind && one.name === name);
        if (plugin) return fileResponse(plugin, file);
        throw new ShenasError(
          'not-found',
          'No such component, theme or ui is installed and intact. /api/plugins lists those that are.',
        );
      })
  );
}

/** The paths of the files that `pluginFiles` serves for a plugin, without its source maps. */
export function servedPaths({ kind, name, files }: Plugin): string[] {
  return Object.keys(files)
    .filter((file) => mediaTypes[extname(file)] && extname(file) !== '.map')
    .map((file) => `/plugins/${kind}/${name}/${file}`);
}

function revisionsInUse(plugins: Plugin[]): { ui: string; theme: string } {
  return { ui: revisionOf(pluginInUse(plugins, 'ui')), theme: revisionOf(pluginInUse(plugins, 'theme')) };
}

async function readPage(ui: Plugin | undefined, catalog: PluginCatalog): Promise<string> {
  if (!ui) {
    const [stopped] = await catalog.stoppedUis();
    if (!stopped) return noUiPage('No ui plugin is installed.', 'shenasctl ui add default');
    const cause = `The ui ${stopped} is stopped; "shenasctl ui list" says why.`;
    return noUiPage(cause, `shenasctl ui add ${stopped}`);
  }
  try {
    return (await readPluginFile(ui, 'index.html')).toString();
  } catch (error) {
    if (!(error instanceof ShenasError)) throw error;
    return error.kind === 'not-found'
      ? noUiPage(`The ui ${ui.name} has no index.html.`, `shenasctl ui remove ${ui.name}`)
      : noUiPage(`The ui ${ui.name} has changed since it was installed.`, `shenasctl ui add ${ui.name}`);
  }
}

async function fileResponse(plugin: Plugin, file: string): Promise<Response> {
  const mediaType = mediaTypes[extname(file)];
  if (!mediaType) {
    throw new ShenasError(
      'not-found',
      `The ${plugin.kind} plugin ${plugin.name} serves no file "${file}". Check the name.`,
    );
  }
  const bytes = new Uint8Array(await readPluginFile(plugin, file));
  return new Response(bytes, { headers: { 'content-type': mediaType } });
}
