import { z } from 'zod';
import { modelDeclaration, packageFile } from './model.ts';
import { identifier, tableShape } from './tables.ts';

export const pluginKind = z.enum(['pipe', 'schema', 'component', 'theme', 'ui', 'model']);
export type PluginKind = z.infer<typeof pluginKind>;

const pluginName = z.string().regex(/^[a-z][a-z0-9-]*$/, 'use lower-case letters, digits and -');
export const pluginId = z.object({ kind: pluginKind, name: pluginName });

export type PluginId = z.infer<typeof pluginId>;

/** One question of a pipe's form. */
export const pipeField = z.object({
  name: identifier,
  label: z.string(),
  help: z.string().optional(),
  /** A `secret` is never shown. The host of a `url` that the person gives may be called too, and a `folder` read. */
  type: z.enum(['text', 'secret', 'number', 'boolean', 'date', 'url', 'choice', 'folder']).default('text'),
  choices: z.array(z.string()).optional(),
  default: z.string().optional(),
  optional: z.boolean().default(false),
  /** In a sign-in: asked only if the others are left empty, and given whatever on stdin names no field. */
  fallback: z.boolean().optional(),
});
export type PipeField = z.infer<typeof pipeField>;

/** `api.example.org`, or `*.example.org` for its subdomains: HTTPS only. Or `localhost:8080`: HTTP too. */
const host = z
  .string()
  .regex(/^(\*\.(?=.*\.))?[a-z0-9-]+(\.[a-z0-9-]+)*(:\d{1,5})?$/, 'name a host, such as api.example.org');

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
  /** Pipe: `files` are given to it by `import`; a `live` one fetches by itself on `pipe sync`. */
  input: z.enum(['files', 'live']).default('files'),
  /** File pipe: `recognises` gets all of an xlsx workbook as its `head`, since a zip's start tells nothing. */
  workbooks: z.boolean().optional(),
  /** Live pipe: minutes between scheduled syncs until the person chooses, and the fewest that the source bears. */
  schedule: z.object({ minutes: z.int().positive(), leastMinutes: z.int().positive().optional() }).optional(),
  /** Pipe: all that it may call. */
  hosts: z.array(host).default([]),
  /** Live pipe: the answers to `credentials` go to its `signIn` and are not stored; what that returns is. */
  signIn: z.boolean().optional(),
  credentials: z.array(pipeField).default([]),
  settings: z.array(pipeField).default([]),
  /** Schema: the tables `canonical.<name>` and the views `metrics.<name>`. */
  tables: z.record(identifier, tableShape).default({}),
  views: z.array(z.object({ name: identifier, sql: packageFile })).default([]),
  /** Schema: each SELECT gives rows to merge into `canonical.<into>`, once for all of a person's devices. */
  migrations: z.array(z.object({ name: identifier, into: identifier, sql: packageFile })).default([]),
  /** Component: the custom element that its entry defines, and its place on the page. File pipe: its turn to be asked. */
  element: z.string().optional(),
  order: z.number().default(100),
  /** Component: the page of the dashboard that shows it, such as `devices`. Without one, `home`. */
  page: pluginName.optional(),
  /** Model: what the learner runs. */
  model: modelDeclaration.optional(),
});
export type PluginManifest = z.infer<typeof pluginManifest>;
