/** Bundles `plugins/<kind>/<name>` into `dist/plugins`, the built-in repository. Does nothing when it is fresh. */
import { createHash } from 'node:crypto';
import { existsSync, globSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { writeFileDurably } from '../lib/durable-file.ts';

const root = join(import.meta.dirname, '..');
const output = join(root, 'dist', 'plugins');
const stampFile = join(root, 'dist', 'plugins.stamp');
const sources = [
  'plugins/**/*.*',
  'ui/**/*.*',
  'lib/sdk/**/*.*',
  'package-lock.json',
  'scripts/build-plugins.ts',
];

// Bundled CommonJS libraries still call require for Node's own modules.
const requireShim =
  "import { createRequire as __createRequire } from 'node:module'; const require = __createRequire(import.meta.url);";

function stampOfSources(): string {
  const hash = createHash('sha256');
  for (const file of globSync(sources, { cwd: root }).sort()) {
    const { size, mtimeMs } = statSync(join(root, file));
    hash.update(`${file} ${size} ${mtimeMs}\n`);
  }
  return hash.digest('hex');
}

async function buildPlugin(folder: string): Promise<Map<string, Uint8Array>> {
  const assets = globSync(['package.json', '*.{sql,css,html,svg}'], { cwd: folder });
  const contentByName = new Map<string, Uint8Array>(
    assets.map((name) => [name, readFileSync(join(folder, name))]),
  );
  const entry = join(folder, 'index.ts');
  if (!existsSync(entry)) return contentByName;

  const { build } = await import('esbuild');
  const isPipe = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).shenas.kind === 'pipe';
  const { outputFiles } = await build({
    entryPoints: [entry],
    absWorkingDir: root,
    bundle: true,
    format: 'esm',
    write: false,
    ...(isPipe ? { platform: 'node', banner: { js: requireShim } } : { target: 'es2022', minify: true }),
  });
  for (const file of outputFiles) contentByName.set('index.js', file.contents);
  return contentByName;
}

const stamp = stampOfSources();
if (!existsSync(output) || !existsSync(stampFile) || readFileSync(stampFile, 'utf8') !== stamp) {
  const built = new Set<string>();
  for (const manifest of globSync(join(root, 'plugins/*/*/package.json'))) {
    const target = join(output, relative(join(root, 'plugins'), dirname(manifest)));
    const contentByName = await buildPlugin(dirname(manifest));
    mkdirSync(target, { recursive: true });
    built.add(target);
    // File by file, since another home may be reading the repository.
    for (const [name, content] of contentByName) {
      const path = join(target, name);
      built.add(path);
      if (!existsSync(path) || !readFileSync(path).equals(content)) writeFileDurably(path, content);
    }
  }
  for (const path of globSync(['*/*', '*/*/*'], { cwd: output }).map((name) => join(output, name))) {
    if (!built.has(path) && !path.endsWith('.draft')) rmSync(path, { recursive: true, force: true });
  }
  writeFileDurably(stampFile, stamp);
}
