import { createHash } from 'node:crypto';
import { chmodSync, existsSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { defaultUrl } from 'registry-url';
import semver from 'semver';
import type { z } from 'zod';
import { writeFileDurably } from '../durable-file.ts';
import { hasCode, ShenasError } from '../errors.ts';
import type { Bundle } from './bundle.ts';
import { parseJson, toJsonBytes } from './json.ts';
import type { SigningKey } from './keys.ts';
import { archivePath, indexPath, packument, repositoryIndex, withArchivesAt } from './layout.ts';
import type { Packument, RepositoryIndex } from './layout.ts';
import { describe, is, releaseOf } from './package-json.ts';
import { signArchive } from './signature.ts';
import { parseRepositoryUrl } from './source.ts';

export interface PublishOptions {
  repository: string;
  key: SigningKey;
  /** Where the folder will be served. Only npm needs it, and only below a server's root. */
  url?: string;
}

/** npm replaces its default host by that of the registry it was given, so a repository works at any server's root. */
const anyRegistry = defaultUrl;
const lockWaitMs = 10_000;

/** Adds a version to a repository folder. Publishing the same bytes again mends it and gives `added` false. */
export async function publishBundle(
  bundle: Pick<Bundle, 'packageJson' | 'archive'>,
  options: PublishOptions,
): Promise<{ path: string; added: boolean }> {
  const url = options.url === undefined ? undefined : parseRepositoryUrl(options.url).href;
  mkdirSync(options.repository, { recursive: true });
  const lock = join(options.repository, '.publishing');
  await takeLock(lock);
  try {
    return addVersion(bundle, { ...options, url });
  } finally {
    rmdirSync(lock);
  }
}

function addVersion(
  { packageJson, archive }: Pick<Bundle, 'packageJson' | 'archive'>,
  { repository, key, url: givenUrl }: PublishOptions,
): { path: string; added: boolean } {
  const release = releaseOf(packageJson);
  const { name, version, description, shenas } = packageJson;
  const index = readStored(repositoryIndex, join(repository, indexPath)) ?? { format: 1, plugins: [] };
  assertOneName(index, packageJson);
  const earlier = readStored(packument, join(repository, name))?.versions ?? {};
  const path = join(repository, archivePath(release));
  const signature = signArchive(archive, release, key);
  const integrity = integrityOf(archive);

  const published = earlier[version]?.dist.integrity ?? (existsSync(path) && integrityOf(readFileSync(path)));
  const refusal = (how: string): ShenasError =>
    new ShenasError(
      'invalid',
      `The ${describe(release)} is already published ${how}. Raise "version" in its package.json.`,
    );
  if (published && published !== integrity) throw refusal('with other content');
  if (existsSync(`${path}.sig`) && !readFileSync(`${path}.sig`).equals(signature)) {
    throw refusal('with another signature');
  }

  const shasum = createHash('sha1').update(archive).digest('hex');
  const added = { name, version, description, shenas, dist: { tarball: '', integrity, shasum } };
  const versions: Packument['versions'] = { ...earlier, [version]: added };
  const newestFirst = semver.rsort(Object.keys(versions));
  const latest =
    versions[newestFirst.find((one) => !semver.prerelease(one)) ?? newestFirst[0] ?? ''] ?? added;
  const { title, kind, input } = latest.shenas;
  const about = {
    version: latest.version,
    title,
    description: latest.description,
    ...(kind === 'pipe' && { input }),
  };
  const others = index.plugins.filter((one) => !is(release)(one));
  const plugins = [...others, { ...release, package: name, ...about }];
  const url = givenUrl ?? index.url;

  // In this order, a reader never hears of a version whose files are not there yet.
  writePublicFile(path, archive);
  writePublicFile(`${path}.sig`, signature);
  const document = { name, description: about.description, 'dist-tags': { latest: about.version }, versions };
  writePublicFile(join(repository, name), toJsonBytes(withArchivesAt(url ?? anyRegistry, document)));
  if (url && url !== index.url) {
    for (const other of others) pointAt(url, join(repository, other.package));
  }
  plugins.sort((one, other) => (describe(one) < describe(other) ? -1 : 1));
  writePublicFile(join(repository, indexPath), toJsonBytes({ format: 1, url, plugins }));
  return { path, added: !earlier[version] };
}

function assertOneName({ plugins }: RepositoryIndex, { name, shenas }: Bundle['packageJson']): void {
  const clash = plugins.find((one) => is(shenas)(one) !== (one.package === name));
  if (!clash) return;
  throw new ShenasError(
    'invalid',
    `In this repository the package ${clash.package} is the ${clash.kind} ${clash.name}. ` +
      'Keep both "name" and "shenas.name" in package.json, or change both.',
  );
}

function pointAt(url: string, path: string): void {
  const document = readStored(packument, path);
  if (document) writePublicFile(path, toJsonBytes(withArchivesAt(url, document)));
}

function readStored<Schema extends z.ZodType>(schema: Schema, path: string): z.output<Schema> | null {
  if (!existsSync(path)) return null;
  const cure = 'Restore it, or publish into another folder.';
  try {
    return parseJson(schema, readFileSync(path), { what: path, cure });
  } catch (error) {
    if (!hasCode(error, 'EISDIR')) throw error;
    throw new ShenasError('invalid', `The folder ${path} is in the way. Give the repository its own folder.`);
  }
}

/** A web server often runs as another user. */
function writePublicFile(path: string, content: Buffer): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileDurably(path, content);
  chmodSync(path, 0o644);
}

function integrityOf(archive: Buffer): string {
  return `sha512-${createHash('sha512').update(archive).digest('base64')}`;
}

async function takeLock(lock: string): Promise<void> {
  for (const deadline = Date.now() + lockWaitMs; Date.now() < deadline; await sleep(25)) {
    try {
      return mkdirSync(lock);
    } catch (error) {
      if (!hasCode(error, 'EEXIST')) throw error;
    }
  }
  throw new ShenasError(
    'unavailable',
    `Another publish is writing here. If none is running, remove ${lock}.`,
  );
}
