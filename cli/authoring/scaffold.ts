/**
 * A template is a folder `templates/<kind>` that holds a working plugin named my-plugin. That name is replaced in
 * each of its spellings: `my-plugin`, `my_plugin` (in SQL) and `My plugin` (as a title).
 */
import { existsSync, globSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pluginId, pluginKind } from '../../lib/contracts/plugin-manifest.ts';
import { hasCode, messageOf, ShenasError } from '../../lib/errors.ts';
import { packageFolder, projectRoot } from '../../lib/project.ts';
import { readSdkEntries } from './sdk-entries.ts';

const longestName = 64;

/** Writes the folder `name` in `parent`, and returns the names of its files. */
export function scaffold(kind: string, name: string, parent: string): string[] {
  const template = findTemplate(kind);
  assertName(kind, name);
  const spellings: Record<string, string> = {
    'my-plugin': name,
    my_plugin: name.replaceAll('-', '_'),
    'My plugin': name.charAt(0).toUpperCase() + name.slice(1).replaceAll('-', ' '),
  };
  const textByFile = new Map(
    globSync('*', { cwd: template })
      .sort()
      .map((file) => [
        file,
        readFileSync(join(template, file), 'utf8').replace(
          /my[-_]plugin|My plugin/g,
          (old) => spellings[old] ?? old,
        ),
      ]),
  );
  if (textByFile.has('index.ts')) textByFile.set('tsconfig.json', editorSettings());
  writeNewFolder(resolve(parent, name), textByFile);
  return [...textByFile.keys()];
}

function findTemplate(kind: string): string {
  const folderOf = (one: string): string => join(projectRoot, 'templates', one);
  const offered: string[] = pluginKind.options.filter((one) => existsSync(folderOf(one)));
  if (offered.includes(kind)) return folderOf(kind);
  const cause = pluginKind.safeParse(kind).success
    ? `This release has no template for a ${kind}.`
    : `"${kind}" is not a kind of plugin.`;
  throw new ShenasError('invalid', `${cause} Choose one of: ${offered.join(', ')}.`);
}

function assertName(kind: string, name: string): void {
  if (!pluginId.shape.name.safeParse(name).success || name.length > longestName) {
    const rule = `Use up to ${longestName} lower-case letters, digits and -, starting with a letter`;
    throw new ShenasError('invalid', `"${name}" cannot name a plugin. ${rule}, as in my-${kind}.`);
  }
  if (kind === 'pipe' && name === 'manual')
    throw new ShenasError('invalid', 'The source "manual" is what the person types. Choose another name.');
}

/** Points an editor, and tsc, at this installation's types. Publishing does not need it. */
function editorSettings(): string {
  const compilerOptions = {
    target: 'es2024',
    module: 'nodenext',
    lib: ['esnext', 'dom'],
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    erasableSyntaxOnly: true,
    verbatimModuleSyntax: true,
    allowImportingTsExtensions: true,
    types: ['node'],
    typeRoots: [join(packageFolder('@types/node') ?? projectRoot, '..')],
    paths: Object.fromEntries([...readSdkEntries()].map(([entry, file]) => [entry, [file]])),
  };
  return `${JSON.stringify({ compilerOptions }, null, 2)}\n`;
}

function writeNewFolder(folder: string, textByFile: Map<string, string>): void {
  const unwritable = (error: unknown): ShenasError =>
    new ShenasError('invalid', `Cannot write ${folder}: ${messageOf(error)}. Run this in another folder.`);
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!hasCode(error, 'EEXIST')) throw unwritable(error);
    throw new ShenasError('invalid', `${folder} exists already. Choose another name, or move it away.`);
  }
  try {
    for (const [file, text] of textByFile) writeFileSync(join(folder, file), text);
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw unwritable(error);
  }
}
