import { z } from 'zod';
import { action, nothing } from './action.ts';
import { pluginId, pluginKind, pluginManifest } from './plugin-manifest.ts';

export * from './plugin-manifest.ts';

/** What a plugin may do, as stable phrases that a person can read: `network: api.example.org`. */
const permissions = z.array(z.string());

/** `dev` is a folder that runs unsigned, and has no fingerprint. */
const signer = z.object({
  origin: z.enum(['built-in', 'repository', 'dev']),
  fingerprint: z.string().nullable(),
  /** The name that the person gave the key. */
  name: z.string().nullable(),
});

export const plugin = pluginManifest.extend({
  version: z.string(),
  description: z.string(),
  folder: z.string(),
  /** The SHA-256 of each file as it was signed. Read them with `readPluginFile`. */
  files: z.record(z.string(), z.string()),
  signer,
  permissions,
  /** Where it was added from, and where `update` looks. Null for built-in and dev plugins. */
  repository: z.string().nullable(),
  /** When it was first added to this home. */
  addedAt: z.iso.datetime().nullable(),
});
export type Plugin = z.infer<typeof plugin>;

/** An installed plugin that does not load. */
export const stoppedPlugin = pluginId.extend({ version: z.string().nullable(), problem: z.string() });
export type StoppedPlugin = z.infer<typeof stoppedPlugin>;

/** As a repository's index describes it: nothing here is verified yet. */
export const listing = pluginId.extend({
  version: z.string(),
  title: z.string(),
  description: z.string(),
  repository: z.string().nullable(),
  installed: z.string().nullable(),
  /** Of a pipe, if its repository tells. */
  input: z.enum(['files', 'live']).optional(),
});
export type Listing = z.infer<typeof listing>;

export const update = pluginId.extend({
  from: z.string(),
  to: z.string(),
  /** Permissions that the installed version lacks. Unless all are approved, nothing is installed. */
  gained: permissions,
  done: z.boolean(),
});
export type Update = z.infer<typeof update>;

export const trustedKey = z.object({
  fingerprint: z.string(),
  name: z.string(),
  builtIn: z.boolean(),
  plugins: z.array(pluginId),
});
export type TrustedKey = z.infer<typeof trustedKey>;

const ofKind = z.object({ kind: pluginKind.optional() });
/** An http(s) URL or an absolute folder. */
const repository = z.string().min(1).optional();
const wanted = pluginId.extend({
  repository,
  version: z.string().optional(),
  allowDowngrade: z.boolean().default(false),
});
const downloadMs = 300_000;

export const pluginManagerActions = {
  /** The installed plugins that are intact, checked at this call. */
  'plugin-manager.list': action(ofKind, z.array(plugin)),
  'plugin-manager.stopped': action(ofKind, z.array(stoppedPlugin)),
  /** What the built-in repository offers, installed or not: verified, and ready to be read. */
  'plugin-manager.available': action(ofKind, z.array(plugin), 60_000),
  /** Without `repository`: the built-in one, and those that installed plugins came from. */
  'plugin-manager.search': action(
    ofKind.extend({
      text: z.string().default(''),
      repository,
      only: z.literal('built-in').optional().describe('Asks no other repository, and so no other host'),
    }),
    z.array(listing),
    60_000,
  ),
  /** The permissions that `add` would want approved. It installs nothing. */
  'plugin-manager.gained': action(wanted, permissions, downloadMs),
  /** Also adds what the plugin requires. Adding what is there, intact, succeeds with `added` false. */
  'plugin-manager.add': action(
    wanted.extend({
      /** Needed only to replace an installed version by one that may do more. */
      approve: permissions.default([]),
    }),
    z.object({ plugin, added: z.boolean(), alsoAdded: z.array(plugin).default([]) }),
    downloadMs,
  ),
  /** Null when it is up to date. */
  'plugin-manager.update': action(
    pluginId.extend({ repository, approve: permissions.default([]) }),
    update.nullable(),
    downloadMs,
  ),
  'plugin-manager.remove': action(pluginId, nothing),
  /** Installs, unsigned, a package archive under staging. */
  'plugin-manager.develop': action(z.object({ stagedFile: z.string() }), plugin, 60_000),

  'plugin-manager.keys': action(nothing, z.array(trustedKey)),
  /** `key` is the content of a `.pub` file. */
  'plugin-manager.trust': action(z.object({ key: z.string(), name: z.string().optional() }), trustedKey),
  /** The plugins that it signed stop loading. */
  'plugin-manager.distrust': action(z.object({ fingerprint: z.string() }), trustedKey),
};

export const pluginManagerEvents = { 'plugin-manager.changed': pluginId };
