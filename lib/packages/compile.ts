import { basename, join, relative } from 'node:path';
import { build, type BuildFailure, type Message, type Plugin } from 'esbuild';
import { ShenasError } from '../errors.ts';
import { projectRoot, sdkFolder } from '../project.ts';

// Bundled CommonJS calls require for Node's own modules. createRequire would need a file URL, and a pipe has none.
const requireShim = `const require = (id) => {
  const found = globalThis.process.getBuiltinModule(id);
  if (!found) throw new Error('Cannot find module ' + id);
  return found;
};`;

/** The hash depends on where shenas is installed, so parts are given numbers in its place. */
const hashedPart = /^part-[A-Z2-7]{8}\.js$/;

/** What shenas provides comes from the running package, so that an author installs nothing. */
const providedModules: Plugin = {
  name: 'shenas',
  setup(bundler) {
    bundler.onResolve({ filter: /^(@shenas\/sdk|shenas\/sdk|lit)(\/|$)/ }, ({ path, kind, pluginData }) => {
      if (pluginData === 'provided') return undefined;
      // From inside its folder, a package is found by its own name.
      const name = path.replace(/^shenas\//, '@shenas/');
      return bundler.resolve(name, { kind, resolveDir: sdkFolder, pluginData: 'provided' });
    });
  },
};

interface Target {
  source: string;
  /** The name of the module that is made. */
  entry: string;
  platform: 'node' | 'browser';
}

/** One ES module with all that `source` imports. For a browser, what it takes with `import()` lies in further files. */
export async function compile(
  folder: string,
  { source, entry, platform }: Target,
): Promise<Map<string, Buffer>> {
  try {
    const { outputFiles, metafile } = await build({
      entryPoints: [`./${source}`],
      absWorkingDir: folder,
      bundle: true,
      format: 'esm',
      write: false,
      outdir: '.',
      allowOverwrite: true,
      chunkNames: 'part-[hash]',
      metafile: true,
      logLevel: 'silent',
      logOverride: { 'import-is-undefined': 'error' },
      // A tsconfig.json in some folder above must not change the result.
      tsconfigRaw: {},
      loader: { '.css': 'text', '.html': 'text', '.sql': 'text', '.svg': 'text' },
      plugins: [providedModules],
      platform,
      ...(platform === 'node'
        ? { banner: { js: requireShim } }
        : { target: 'es2022', minify: true, splitting: true }),
    });
    const parts = outputFiles.map(({ path }) => basename(path)).filter((name) => hashedPart.test(name));
    const numbered = (name: string): string => `part-${parts.indexOf(name) + 1}.js`;
    return new Map(
      outputFiles.map(({ path, text }) => {
        const linked = parts.reduce((code, part) => code.replaceAll(part, numbered(part)), text);
        const code = Object.keys(metafile.inputs).reduce(
          (rest, input) => unplace(rest, folder, input),
          linked,
        );
        return [parts.includes(basename(path)) ? numbered(basename(path)) : entry, Buffer.from(code)];
      }),
    );
  } catch (error) {
    if (!isBuildFailure(error)) throw error;
    const faults = error.errors.slice(0, 5).map((message) => describeFault(folder, message));
    throw new ShenasError('invalid', `${faults.join('; ')}. Correct the plugin's source and try again.`);
  }
}

/** esbuild labels each module with its path, which would publish where shenas is installed and vary by machine. */
function unplace(code: string, folder: string, input: string): string {
  if (!input.startsWith('../')) return code;
  const fromRoot = relative(projectRoot, join(folder, input)).replaceAll('\\', '/');
  const label = fromRoot.replace(/^.*node_modules\/|^(\.\.\/)+/, '');
  return code
    .replaceAll(`// ${input}\n`, () => `// ${label}\n`)
    .replaceAll(`"${input}"(`, () => `"${label}"(`);
}

function isBuildFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && 'errors' in error && Array.isArray(error.errors);
}

function describeFault(folder: string, { location, text }: Message): string {
  return location ? `${join(folder, location.file)}:${location.line}:${location.column + 1}: ${text}` : text;
}
