import validVersion from 'semver/functions/valid.js';
import { z } from 'zod';
import { pluginManifest, type PluginId, type PluginManifest } from '../contracts/plugin-manifest.ts';
import { ShenasError } from '../errors.ts';
import type { PackageFiles } from './archive.ts';
import { parseJson } from './json.ts';
import { limits, sizeText } from './limits.ts';

export interface Release extends PluginId {
  version: string;
}

/** Only the canonical spelling: two texts for one version could not be told apart by their order. */
export const version = z
  .string()
  .max(64)
  .refine((text) => validVersion(text) === text, 'give a version such as 1.2.0');

export const npmName = z
  .string()
  .max(214)
  .regex(/^(@[a-z0-9][a-z0-9._-]*\/)?[a-z0-9][a-z0-9._-]*$/, 'give an npm name, such as shenas-pipe-tides');

const installScripts = ['preinstall', 'install', 'postinstall'];

export const packageJson = z.object({
  name: npmName,
  version,
  description: z.string().max(1000).default(''),
  scripts: z
    .record(z.string(), z.unknown())
    .refine(
      (scripts) => !installScripts.some((name) => name in scripts),
      'a plugin may have no install script',
    )
    .optional(),
  shenas: pluginManifest
    // Rows that the person types in have this as their source.
    .refine(({ name }) => name !== 'manual', { path: ['name'], error: '"manual" is reserved' })
    .refine(({ name }) => name.length <= 64, { path: ['name'], error: 'use at most 64 characters' }),
});
export type PackageJson = z.infer<typeof packageJson>;

/** The package.json of a finished package, which must hold every file that it names. */
export function readPackageJson(files: PackageFiles, subject: string): PackageJson {
  const cure = 'Its publisher has to correct it.';
  const what = `The package.json of ${subject}`;
  const content = files.get('package.json');
  if (!content) throw new ShenasError('invalid', `${what} is missing. ${cure}`);
  if (content.length > limits.manifestBytes) {
    throw new ShenasError('limit', `${what} is larger than ${sizeText(limits.manifestBytes)}. ${cure}`);
  }
  const read = parseJson(packageJson, content, { what, cure });
  const missing = declaredFiles(read.shenas).find((name) => !files.has(name));
  if (missing) throw new ShenasError('invalid', `${what} names ${missing}, which is not there. ${cure}`);
  return read;
}

export function declaredFiles({ entry, transforms, views, migrations, model }: PluginManifest): string[] {
  const alerts = model?.output.type === 'forecast' ? model.output.alerts : undefined;
  const named = [entry, model?.examples, model?.weights, alerts].filter((file) => file !== undefined);
  return [...named, ...[...transforms, ...views, ...migrations].map(({ sql }) => sql)];
}

export function releaseOf({ shenas: { kind, name }, version }: PackageJson): Release {
  return { kind, name, version };
}

export function describe({ kind, name, version }: PluginId & { version?: string }): string {
  return version ? `${kind} ${name} ${version}` : `${kind} ${name}`;
}

export function is(id: PluginId): (other: PluginId) => boolean {
  return ({ kind, name }) => kind === id.kind && name === id.name;
}
