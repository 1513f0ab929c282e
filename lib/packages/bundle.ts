import { isUtf8 } from 'node:buffer';
import { existsSync, lstatSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import { pluginManifest, type PluginManifest } from '../contracts/plugin-manifest.ts';
import { ShenasError } from '../errors.ts';
import { decodeUnicode } from '../unicode-text.ts';
import { isPackageFileName, packArchive, unpackArchive, type PackageFiles } from './archive.ts';
import { compile } from './compile.ts';
import { parseJson, toJsonBytes } from './json.ts';
import { holdsPrivateKey } from './keys.ts';
import { limits, sizeText } from './limits.ts';
import { declaredFiles, packageJson, readPackageJson, type PackageJson } from './package-json.ts';

export interface Bundle {
  /** As it is published. */
  packageJson: PackageJson;
  files: PackageFiles;
  archive: Buffer;
}

const knownAsset = /\.(sql|css|html|svg|png|woff2|wasm|onnx)$|^(README|LICEN[CS]E|NOTICE)(\.md|\.txt)?$/;
const script = /\.m?[jt]s$/;
const pemPrivateKey = /-----BEGIN [A-Z ]*PRIVATE KEY-----\s+[\w+/]{20}/;

const asWritten = z.object({
  license: z.string().optional(),
  author: z.unknown().optional(),
  homepage: z.string().optional(),
  files: z.array(z.string()).default([]),
  // A misspelt field would otherwise be dropped without a word.
  shenas: z.partialRecord(pluginManifest.keyof(), z.unknown()),
});

/** Turns a plugin's source folder into its package. The same sources give the same bytes. */
export async function bundlePlugin(sourceFolder: string): Promise<Bundle> {
  const manifestPath = resolve(sourceFolder, 'package.json');
  if (!existsSync(manifestPath)) {
    const cure = "Give a plugin's folder; `shenasctl plugin new KIND NAME` makes one.";
    throw new ShenasError('not-found', `There is no ${manifestPath}. ${cure}`);
  }
  const folder = realpathSync(sourceFolder);
  const text = readPlainFile(folder, 'package.json');
  const subject = { what: manifestPath, cure: 'Correct it and try again.' };
  const { name, version, description, shenas: manifest } = parseJson(packageJson, text, subject);
  const { files: listed, shenas: written, ...credits } = parseJson(asWritten, text, subject);

  const source = findSource(folder, manifest);
  const entry = source ? source.replace(script, '.js') : manifest.entry;
  const assets = [
    ...readdirSync(folder).filter((file) => knownAsset.test(file) && !file.startsWith('.')),
    ...[...declaredFiles(manifest), ...listed].filter(
      (file) => !source || ![entry, source, manifest.entry].includes(file),
    ),
  ];
  const files: PackageFiles = new Map(assets.map((file) => [file, readPlainFile(folder, file)]));
  if (source && entry) {
    const inBrowser = manifest.kind === 'component' || manifest.kind === 'ui';
    const modules = await compile(folder, { source, entry, platform: inBrowser ? 'browser' : 'node' });
    for (const [file, code] of modules) {
      if (file !== entry && files.has(file))
        throw new ShenasError('invalid', `${join(folder, file)} has the name of a bundled part. Rename it.`);
      files.set(file, code);
    }
  }
  const published = { name, version, description, ...credits, type: 'module', shenas: { ...written, entry } };
  files.set('package.json', toJsonBytes(published));
  assertUsable({ ...manifest, entry }, files, manifestPath);
  assertNoKey(files, folder);

  const archive = packArchive(files);
  // Read back as `add` will, so that what cannot be installed is not published.
  return { packageJson: readPackageJson(unpackArchive(archive, folder), folder), files, archive };
}

/** An entry `index.js` is built from `index.ts`, where there is one. */
function findSource(folder: string, { kind, entry }: PluginManifest): string | null {
  const wanted = entry ?? (['pipe', 'component', 'ui'].includes(kind) ? 'index.js' : '');
  if (!script.test(wanted)) return null;
  const candidates = [...new Set([wanted.replace(/js$/, 'ts'), wanted])];
  const source = candidates.find((file) => existsSync(join(folder, file)));
  if (source) {
    // The bundler reads both for itself.
    const other = ['package.json', source].find((file) => !isUtf8(readPlainFile(folder, file)));
    if (other)
      throw new ShenasError('invalid', `${join(folder, other)} is not UTF-8. Save it so and try again.`);
    return source;
  }
  if (kind === 'ui' && !entry) return null;
  throw new ShenasError('not-found', `${folder} has no ${candidates.join(' or ')}. Write the ${kind} there.`);
}

function readPlainFile(folder: string, name: string): Buffer {
  assertPlainFile(folder, name);
  const path = join(folder, name);
  const content = readFileSync(path);
  // Whatever loads these reads them as UTF-8.
  return /\.(sql|css)$/.test(name) ? Buffer.from(decodeUnicode(content, path)) : content;
}

function assertPlainFile(folder: string, name: string): void {
  const path = join(folder, name);
  if (!isPackageFileName(name)) {
    const cure = 'Use a file at the top of the folder, named with letters, digits, - and _, and no dotfile.';
    throw new ShenasError('invalid', `${path} cannot go into a package. ${cure}`);
  }
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats)
    throw new ShenasError('not-found', `${path} is missing. Add it, or take it out of package.json.`);
  if (!stats.isFile()) {
    const found = stats.isSymbolicLink() ? 'a link' : 'not a plain file';
    throw new ShenasError('invalid', `${path} is ${found}. Put a copy of the file there.`);
  }
  if (stats.size > limits.unpackedBytes) {
    throw new ShenasError('limit', `${path} is larger than ${sizeText(limits.unpackedBytes)}. Leave it out.`);
  }
}

function assertUsable(
  { kind, entry, element, model }: PluginManifest,
  files: PackageFiles,
  path: string,
): void {
  const lacks = (need: string): ShenasError =>
    new ShenasError('invalid', `${path}: a ${kind} needs ${need}. Add it and try again.`);
  if (kind === 'component' && !element) throw lacks('"element", the name of its custom element');
  if (kind === 'theme' && !entry?.endsWith('.css')) throw lacks('a style sheet as its "entry"');
  if (kind === 'model' && !model) throw lacks('"model", its declaration');
  if (kind === 'ui' && !files.has('index.html')) throw lacks('an index.html');
}

function assertNoKey(files: PackageFiles, folder: string): void {
  for (const [name, content] of files) {
    if (!holdsPrivateKey(content) && !pemPrivateKey.test(content.toString('latin1'))) continue;
    const cure = "Move the key out of the plugin's folder.";
    throw new ShenasError('invalid', `${name} of ${folder} would publish a private key. ${cure}`);
  }
}
