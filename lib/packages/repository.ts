/** Finds and fetches what a repository offers. Nothing here is verified. */
import type { PluginId } from '../contracts/plugin-manifest.ts';
import { ShenasError } from '../errors.ts';
import { parseJson } from './json.ts';
import { archivePath, indexPath, packument, repositoryIndex, type RepositoryIndex } from './layout.ts';
import { limits } from './limits.ts';
import { describe, is, type Release } from './package-json.ts';
import type { SignedArchive } from './signature.ts';
import type { Source } from './source.ts';

const forIndex = { bytes: limits.indexBytes, ms: limits.indexMs };
const cure = "Check the repository's address, or tell its publisher.";

export async function readIndex(source: Source): Promise<RepositoryIndex['plugins']> {
  const content = await source.read(indexPath, forIndex);
  if (!content) {
    throw new ShenasError(
      'not-found',
      `There is no plugin repository at ${source.location}. Check the address.`,
    );
  }
  return parseJson(repositoryIndex, content, { what: `The index of ${nameOf(source)}`, cure }).plugins;
}

/** Without a version, the latest. */
export async function findRelease(source: Source, id: PluginId, version?: string): Promise<Release> {
  const { kind, name } = id;
  const offered = (await readIndex(source)).filter((one) => one.kind === kind);
  const entry = offered.find(is(id));
  const place = nameOf(source).replace(/^t/, 'T');
  if (!entry) {
    const names = offered.slice(0, 30).map((one) => one.name);
    const choice = names.length > 0 ? `Choose one of: ${names.join(', ')}.` : `It holds no ${kind} plugins.`;
    const elsewhere = source.location ? '' : ' For another repository, add --repository.';
    throw new ShenasError('not-found', `${place} has no ${kind} named ${name}. ${choice}${elsewhere}`);
  }
  const content = await source.read(entry.package, forIndex);
  if (!content) throw new ShenasError('not-found', `${place} lacks the file ${entry.package}. ${cure}`);
  const document = parseJson(packument, content, { what: `${entry.package} in ${nameOf(source)}`, cure });
  const wanted = version ?? document['dist-tags'].latest;
  if (Object.hasOwn(document.versions, wanted)) return { kind, name, version: wanted };
  const versions = Object.keys(document.versions).slice(-30).join(', ');
  throw new ShenasError(
    'not-found',
    `${place} has no ${kind} ${name} ${wanted}. Choose one of: ${versions}.`,
  );
}

export async function fetchRelease(source: Source, release: Release): Promise<SignedArchive> {
  const path = archivePath(release);
  const subject = `The ${describe(release)} in ${nameOf(source)}`;
  const signature = await source.read(`${path}.sig`, { bytes: limits.signatureBytes, ms: limits.indexMs });
  if (!signature?.length) {
    const advice = 'Ask its publisher to sign it with `shenasctl plugin publish`.';
    throw new ShenasError('invalid', `${subject} has no signature. ${advice}`);
  }
  const archive = await source.read(path, { bytes: limits.archiveBytes, ms: limits.downloadMs });
  if (!archive) throw new ShenasError('not-found', `${subject} has no archive. ${cure}`);
  return { archive, signature };
}

function nameOf({ location }: Source): string {
  return location ? `the repository ${location}` : 'the built-in repository';
}
