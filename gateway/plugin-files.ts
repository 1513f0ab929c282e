/** The dashboard's own files. They hold none of the person's data, so they need no token. */
import { lstat, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Hono } from 'hono';
import type { Plugin } from '../lib/contracts/plugin-manager.ts';
import { hasCode, ShenasError } from '../lib/errors.ts';
import { pluginInUse, runsInBrowser, type PluginCatalog } from './plugin-catalog.ts';
import type { GatewayEnv } from './route.ts';

const mediaTypes: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.mjs': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.map': 'application/json',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
  '.wasm': 'application/wasm',
};
const topLevelFile = /^[\w-]{1,100}(\.[\w-]{1,20}){1,4}$/;

const noUiPage = `<!doctype html>
<html lang="en">
  <meta charset="utf-8" />
  <meta name="viewport" content="width=device-width, initial-scale=1" />
  <title>shenas</title>
  <h1>shenas is running, but has no dashboard</h1>
  <p>No ui plugin is installed. Run <code>shenasctl ui add default</code> and reload this page.</p>
</html>
`;

export function pluginFiles(catalog: PluginCatalog): Hono<GatewayEnv> {
  return new Hono<GatewayEnv>()
    .get('/', async (context) => {
      const ui = pluginInUse(await catalog(), 'ui');
      return ui ? fileResponse(ui, 'index.html') : context.html(noUiPage);
    })
    .get('/theme.css', async (context) => {
      const theme = pluginInUse(await catalog(), 'theme');
      return theme?.entry
        ? fileResponse(theme, theme.entry)
        : context.body('', 200, { 'content-type': 'text/css' });
    })
    .get('/plugins/:kind/:name/:file', async (context) => {
      const { kind, name, file } = context.req.param();
      const plugin = (await catalog())
        .filter(runsInBrowser)
        .find((one) => one.kind === kind && one.name === name);
      if (plugin) return fileResponse(plugin, file);
      throw new ShenasError(
        'not-found',
        'No such component, theme or ui is installed. /api/plugins lists those that are.',
      );
    });
}

async function fileResponse({ kind, name, folder }: Plugin, file: string): Promise<Response> {
  const mediaType = mediaTypes[extname(file)];
  const path = join(folder, file);
  if (!mediaType || !topLevelFile.test(file) || !(await isPlainFile(path))) {
    throw new ShenasError(
      'not-found',
      `The ${kind} plugin ${name} serves no file "${file}". Check the name.`,
    );
  }
  return new Response(await readFile(path), { headers: { 'content-type': mediaType } });
}

/** A link could lead out of the plugin's folder. */
async function isPlainFile(path: string): Promise<boolean> {
  try {
    return (await lstat(path)).isFile();
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return false;
    throw error;
  }
}
