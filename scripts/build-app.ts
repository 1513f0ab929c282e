/**
 * Bundles every program into `dist/app`, under its source's path. From sources, each process would strip the types
 * of hundreds of files and keep the tool that does it in memory. The argument is the stamp to record.
 */
import { createHash } from 'node:crypto';
import { globSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { build, type BuildOptions, type OutputFile, type Plugin } from 'esbuild';
import { projectRoot } from '../lib/project.ts';

const outdir = join(projectRoot, 'dist', 'app');
const programs = [
  'cli/start.ts',
  'cli/authoring/resolve-sdk.ts',
  'lib/ecosystems.ts',
  '{gateway,services/**}/service.ts',
  'services/**/job-process.ts',
];
/** It may read only its own folder, so it shares no chunk. */
const sandboxChild = 'services/ingestion/sandbox/child/main.ts';
/** These have native code or start programs of their own. */
const external = [
  '@duckdb/*',
  '@hyperswarm/secret-stream',
  'udx-native',
  'esbuild',
  'onnxruntime-node',
  'pm2',
];
/** Running processes may still load the chunks of an earlier build. */
const keepChunksMs = 24 * 3_600_000;

/** Zod's 60 other languages are never used, and would stay in the memory of every process. */
const englishOnly: Plugin = {
  name: 'english-only',
  setup: (build) =>
    build.onLoad({ filter: /zod[\\/]v4[\\/]locales[\\/]index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    })),
};

async function bundle(options: BuildOptions): Promise<OutputFile[]> {
  const { outputFiles } = await build({
    absWorkingDir: projectRoot,
    outbase: '.',
    outdir,
    bundle: true,
    format: 'esm',
    platform: 'node',
    // Moleculer tells errors apart by their classes' names.
    keepNames: true,
    // A process keeps its source text, at two bytes a character if a single comment is not ASCII.
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    plugins: [englishOnly],
    logLevel: 'error',
    ...options,
    write: false,
  });
  return outputFiles;
}

/** Other commands may be starting from this folder, or building it. */
function replace(path: string, contents: string | Uint8Array): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}

const isChunk = (path: string): boolean => dirname(path) === join(outdir, 'chunks');

const files = await Promise.all([
  bundle({
    entryPoints: globSync(programs, { cwd: projectRoot }),
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    external,
    banner: { js: "const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);" },
  }),
  bundle({ entryPoints: [sandboxChild] }),
]).catch(() => process.exit(1));

replace(join(outdir, 'package.json'), '{ "type": "module" }\n');
const chunksFirst = files.flat().toSorted((a, b) => Number(isChunk(b.path)) - Number(isChunk(a.path)));
for (const { path, contents } of chunksFirst) replace(path, contents);
const digest = chunksFirst.reduce((hash, { contents }) => hash.update(contents), createHash('sha256'));
replace(join(outdir, 'build'), digest.digest('hex').slice(0, 16));
const chunksInUse = chunksFirst.filter(({ path }) => isChunk(path)).map(({ path }) => basename(path));
replace(
  join(outdir, '.npmignore'),
  ['/chunks/*', ...chunksInUse.map((name) => `!/chunks/${name}`)].join('\n'),
);
replace(join(outdir, 'stamp'), process.argv[2] ?? '');
for (const chunk of globSync(join(outdir, 'chunks', '*.js'))) {
  const writtenAt = statSync(chunk, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
  if (writtenAt < Date.now() - keepChunksMs) rmSync(chunk, { force: true });
}
