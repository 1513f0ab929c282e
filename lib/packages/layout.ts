/**
 * A repository is static files:
 *
 *   <npm name>                         npm's document for the package: its versions and `dist-tags.latest`
 *   -/index.json                       format 1: each plugin's kind, name, npm name and latest version
 *   -/<kind>/<name>-<version>.tgz      the package, and beside it the `.tgz.sig`
 *
 * No npm name begins with `-`. Only the signature is trusted: the rest says where to look. shenas finds an
 * archive by this layout and never by npm's `dist.tarball`, so a repository can be moved.
 */
import { z } from 'zod';
import { pluginId } from '../contracts/plugin-manifest.ts';
import { npmName, version, type Release } from './package-json.ts';

export const indexPath = '-/index.json';

export const repositoryIndex = z.object({
  format: z.literal(1),
  /** The address given to `publish --url`, kept for later publications. */
  url: z.string().optional(),
  plugins: z.array(
    pluginId.extend({
      package: npmName,
      version,
      title: z.string(),
      description: z.string(),
      /** Of a pipe. */
      input: z.enum(['files', 'live']).optional(),
    }),
  ),
});
export type RepositoryIndex = z.infer<typeof repositoryIndex>;

const publishedVersion = z.looseObject({
  version,
  description: z.string(),
  shenas: pluginId.extend({ title: z.string() }).loose(),
  dist: z.looseObject({ tarball: z.string(), integrity: z.string() }),
});

export const packument = z.looseObject({
  name: npmName,
  'dist-tags': z.looseObject({ latest: version }),
  versions: z.record(version, publishedVersion),
});
export type Packument = z.infer<typeof packument>;

export function archivePath({ kind, name, version }: Release): string {
  return `-/${kind}/${name}-${version}.tgz`;
}

/** npm takes only absolute addresses for archives. */
export function withArchivesAt(baseUrl: string, document: Packument): Packument {
  const versions = Object.values(document.versions).map((one) => {
    const tarball = baseUrl + archivePath({ ...one.shenas, version: one.version });
    return [one.version, { ...one, dist: { ...one.dist, tarball } }];
  });
  return { ...document, versions: Object.fromEntries(versions) };
}
