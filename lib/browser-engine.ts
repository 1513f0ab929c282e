/** DuckDB for browsers. The package ships two of its files, compressed, in place of its 138 MB. */
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { ShenasError } from './errors.ts';
import { packageFolder, projectRoot } from './project.ts';

export const enginePackage = '@duckdb/duckdb-wasm';
export const engineFiles = { worker: 'duckdb-browser-eh.worker.js', module: 'duckdb-eh.wasm' };

export function engineVersion(): string {
  return JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8')).devDependencies[enginePackage];
}

/** The path of one of `engineFiles`, gzipped. A checkout makes it on first use. */
export async function compressedEngineFile(name: string): Promise<string> {
  const path = join(projectRoot, 'dist', 'engine', engineVersion(), `${name}.gz`);
  if (existsSync(path)) return path;
  const folder = packageFolder(enginePackage);
  if (!folder) throw new ShenasError('not-found', `${path} is missing. Install shenas again.`);
  const compressed = await promisify(gzip)(await readFile(join(folder, 'dist', name)));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, compressed);
  renameSync(`${path}.${process.pid}`, path);
  return path;
}
