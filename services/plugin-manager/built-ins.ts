import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import type { Plugin, PluginId, PluginKind } from '../../lib/contracts/plugin-manager.ts';
import { isDiskFull, messageOf, ShenasError } from '../../lib/errors.ts';
import { builtInKeyPath, currentBuild } from '../../lib/packages/built-in.ts';
import { fingerprintOf, parsePublicKey } from '../../lib/packages/keys.ts';
import { describe, is, type Release } from '../../lib/packages/package-json.ts';
import { fetchRelease, readIndex } from '../../lib/packages/repository.ts';
import type { Source } from '../../lib/packages/source.ts';
import { openSigned, type Contents, type Package } from './package.ts';
import { differenceFrom } from './plugin-folder.ts';

export interface BuiltIns {
  source: Source;
  fingerprint: string;
  releases: Release[];
  offers(id: PluginId): boolean;
  /** Verified and unpacked, for a reader who has to run a plugin to know whether to install it. */
  available(kind?: PluginKind): Promise<Plugin[]>;
}

interface BuiltInsParts {
  root: string;
  unpackInto: string;
  onFault(subject: string, fault: string): void;
}

/** Holds the build in memory, so that a later build, with another key, changes nothing until the next start. */
export async function openBuiltIns({ root, unpackInto, onFault }: BuiltInsParts): Promise<BuiltIns> {
  const build = currentBuild(root);
  if (!build) {
    const message = `The built-in plugins are missing from ${root}. Run \`npm start\` to build them.`;
    throw new ShenasError('not-found', message);
  }
  const contentByPath = new Map(
    readdirSync(build.folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [relative(build.folder, path).replaceAll('\\', '/'), readFileSync(path)]),
  );
  const source: Source = { location: null, read: async (path) => contentByPath.get(path) ?? null };
  const fingerprint = fingerprintOf(parsePublicKey(String(contentByPath.get(builtInKeyPath))));
  const releases = (await readIndex(source)).map(({ kind, name, version }) => ({ kind, name, version }));
  const contentsByFolder = new Map<string, Contents>();

  async function open(release: Release): Promise<Package> {
    return openSigned(await fetchRelease(source, release), release, (signer) => {
      if (signer !== fingerprint) throw new ShenasError('corrupt', 'It is not signed by the built-in key.');
    });
  }

  async function unpack(release: Release): Promise<Plugin> {
    const folder = join(unpackInto, release.kind, release.name);
    let contents = contentsByFolder.get(folder);
    if (!contents || differenceFrom(contents.files, folder)) {
      const opened = await open(release);
      contents = opened.contents;
      contentsByFolder.set(folder, contents);
      if (differenceFrom(contents.files, folder)) {
        rmSync(folder, { recursive: true, force: true });
        mkdirSync(folder, { recursive: true });
        for (const [name, content] of opened.files) writeFileSync(join(folder, name), content);
      }
    }
    const signer = { origin: 'built-in', fingerprint, name: 'built-in' } as const;
    return { ...contents, folder, signer, repository: null, addedAt: null };
  }

  async function available(kind?: PluginKind): Promise<Plugin[]> {
    const plugins: Plugin[] = [];
    for (const release of releases.filter((one) => !kind || one.kind === kind)) {
      try {
        plugins.push(await unpack(release));
      } catch (error) {
        // Without this one, a file would go to another pipe or to none.
        if (isDiskFull(error)) throw error;
        onFault(describe(release), messageOf(error));
      }
    }
    return plugins;
  }

  return { source, fingerprint, releases, offers: (id) => releases.some(is(id)), available };
}
