import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { nothing } from '../../lib/contracts/action.ts';
import { plugin, pluginId, pluginManagerActions, type Plugin } from '../../lib/contracts/plugin-manager.ts';
import { applyTables } from '../../lib/plugin-tables.ts';
import { entryUrl, isInUse, revisionOf, type PluginCatalog } from '../plugin-catalog.ts';
import { route, type Route } from '../route.ts';

const listedPlugin = plugin
  .pick({
    kind: true,
    name: true,
    title: true,
    version: true,
    description: true,
    element: true,
    order: true,
    page: true,
    input: true,
    signer: true,
    permissions: true,
    repository: true,
    addedAt: true,
  })
  .extend({
    url: z.string().nullable(),
    revision: z.string().describe('Changes with any of its files'),
    inUse: z.boolean().describe('False for a theme or ui that a later one has replaced'),
  });

const { 'plugin-manager.add': adding, 'plugin-manager.update': updating } = pluginManagerActions;
const idFields = { kind: true, name: true } as const;

export function pluginRoutes(bus: Bus, catalog: PluginCatalog): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/plugins',
        operationId: 'listPlugins',
        summary: 'The installed plugins that are intact: who signed each, and what it may do',
        result: z.array(listedPlugin),
      },
      async () => (await catalog.list()).map((one, _, all) => pluginToListed(one, all)),
    ),
    route(
      {
        method: 'GET',
        path: '/api/plugins/stopped',
        operationId: 'listStoppedPlugins',
        summary: 'The installed plugins that do not load, and why',
        result: pluginManagerActions['plugin-manager.stopped'].result,
      },
      () => bus.call('plugin-manager.stopped', {}),
    ),
    route(
      {
        method: 'GET',
        path: '/api/plugins/search',
        operationId: 'searchPlugins',
        summary: 'What a repository offers; without one, the built-in one and those already used',
        query: pluginManagerActions['plugin-manager.search'].params,
        result: pluginManagerActions['plugin-manager.search'].result,
      },
      ({ query }) => bus.call('plugin-manager.search', query),
    ),
    route(
      {
        method: 'PUT',
        path: '/api/plugins/:kind/:name',
        operationId: 'addPlugin',
        summary: 'Verify and install a plugin and what it requires, or put a stopped one back',
        params: pluginId,
        body: adding.params.omit(idFields),
        result: z.object({ plugin: listedPlugin, added: z.boolean(), alsoAdded: z.array(listedPlugin) }),
      },
      async ({ params, body }) => {
        const outcome = await bus.call('plugin-manager.add', { ...body, ...params });
        await applyTables(bus, [outcome.plugin, ...outcome.alsoAdded]);
        const all = await catalog.list();
        const alsoAdded = outcome.alsoAdded.map((one) => pluginToListed(one, all));
        return { added: outcome.added, plugin: pluginToListed(outcome.plugin, all), alsoAdded };
      },
    ),
    route(
      {
        method: 'POST',
        path: '/api/plugins/:kind/:name/update',
        operationId: 'updatePlugin',
        summary:
          'Install the latest version, if `approve` has each permission that it gains; null if up to date',
        params: pluginId,
        body: updating.params.omit(idFields),
        result: updating.result,
      },
      async ({ params, body }) => {
        const outcome = await bus.call('plugin-manager.update', { ...body, ...params });
        if (outcome?.done) await applyTables(bus, [outcome]);
        return outcome;
      },
    ),
    route(
      {
        method: 'DELETE',
        path: '/api/plugins/:kind/:name',
        operationId: 'removePlugin',
        summary: 'Remove a plugin; its data stays',
        params: pluginId,
        result: nothing,
      },
      ({ params }) => bus.call('plugin-manager.remove', params),
    ),
  ];
}

export function trustedKeyRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        path: '/api/trusted-keys',
        operationId: 'listTrustedKeys',
        summary: 'The keys whose plugins may be installed, each with the installed plugins that it signed',
        result: pluginManagerActions['plugin-manager.keys'].result,
      },
      () => bus.call('plugin-manager.keys', {}),
    ),
    route(
      {
        method: 'POST',
        path: '/api/trusted-keys',
        operationId: 'trustKey',
        summary: 'Trust a key; `key` is the content of a .pub file',
        body: pluginManagerActions['plugin-manager.trust'].params,
        result: pluginManagerActions['plugin-manager.trust'].result,
      },
      ({ body }) => bus.call('plugin-manager.trust', body),
    ),
    route(
      {
        method: 'DELETE',
        path: '/api/trusted-keys/:fingerprint',
        operationId: 'distrustKey',
        summary: 'Drop a key; the plugins that it signed stop loading',
        params: pluginManagerActions['plugin-manager.distrust'].params,
        result: pluginManagerActions['plugin-manager.distrust'].result,
      },
      ({ params }) => bus.call('plugin-manager.distrust', params),
    ),
  ];
}

function pluginToListed(installed: Plugin, all: Plugin[]): z.input<typeof listedPlugin> {
  return {
    ...installed,
    url: entryUrl(installed),
    revision: revisionOf(installed),
    inUse: isInUse(installed, all),
  };
}
