import { z } from 'zod';
import { action, nothing } from './action.ts';
import { identifier, tableShape } from './tables.ts';

export const pluginKind = z.enum(['pipe', 'schema', 'component', 'theme', 'ui', 'model']);
export type PluginKind = z.infer<typeof pluginKind>;

const pluginName = z.string().regex(/^[a-z][a-z0-9-]*$/, 'use lower-case letters, digits and -');
const packageFile = z.string().regex(/^[\w-]+(\.[\w-]+)+$/, 'name a file at the top of the package');
const pluginId = z.object({ kind: pluginKind, name: pluginName });

/** The `"shenas"` field of a plugin's package.json. */
export const pluginManifest = pluginId.extend({
  format: z.literal(1),
  title: z.string(),
  /** A module for a pipe, component or ui; a style sheet for a theme. */
  entry: packageFile.optional(),
  requires: z.array(pluginId).default([]),
  /** Pipe: each SELECT reads `raw.<reads>` and gives this pipe's rows of `canonical.<into>`. */
  transforms: z
    .array(z.object({ into: identifier, reads: z.array(identifier), sql: packageFile }))
    .default([]),
  /** Schema: the tables `canonical.<name>` and the views `metrics.<name>`. */
  tables: z.record(identifier, tableShape).default({}),
  views: z.array(z.object({ name: identifier, sql: packageFile })).default([]),
  /** Component: the custom element that its entry defines, and its place on the page. */
  element: z.string().optional(),
  order: z.number().default(100),
  /** Component: the page of the dashboard that shows it, such as `devices`. Without one, `home`. */
  page: pluginName.optional(),
});

export const plugin = pluginManifest.extend({
  version: z.string(),
  description: z.string(),
  folder: z.string(),
});
export type Plugin = z.infer<typeof plugin>;

const ofKind = z.object({ kind: pluginKind.optional() });

export const pluginManagerActions = {
  'plugin-manager.list': action(ofKind, z.array(plugin)),
  /** What the built-in repository offers, installed or not. */
  'plugin-manager.available': action(ofKind, z.array(plugin)),
  /** Also adds what the plugin requires. Adding what is there succeeds, with `added` false. */
  'plugin-manager.add': action(pluginId, z.object({ plugin, added: z.boolean() }), 60_000),
  'plugin-manager.remove': action(pluginId, nothing),
};

export const pluginManagerEvents = { 'plugin-manager.changed': pluginId };
