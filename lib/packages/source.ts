/** Reads a repository's files from a folder or a web server, within limits. */
import { readFile, stat } from 'node:fs/promises';
import { isAbsolute, join, resolve } from 'node:path';
import { hasCode, messageOf, ShenasError } from '../errors.ts';
import { limits, sizeText } from './limits.ts';

export interface Allowance {
  bytes: number;
  ms: number;
}

export interface Source {
  /** Null for the built-in repository. */
  location: string | null;
  /** Null when there is no such file. */
  read(path: string, allowance: Allowance): Promise<Buffer | null>;
}

export function isUrl(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}

export function parseRepositoryUrl(text: string): URL {
  const url = URL.parse(text);
  if (!url || !['http:', 'https:'].includes(url.protocol) || url.username || url.password || url.search) {
    throw new ShenasError(
      'invalid',
      "A repository's address begins with http:// or https:// and has no password or query. Correct it.",
    );
  }
  return new URL(url.origin + url.pathname.replace(/\/*$/, '/'));
}

export function openSource(location: string): Source {
  if (isUrl(location)) {
    const base = parseRepositoryUrl(location);
    return { location: base.href, read: (path, allowance) => download(new URL(path, base), allowance) };
  }
  if (!isAbsolute(location)) {
    throw new ShenasError('invalid', `${location} is no repository. Give a URL or a folder's full path.`);
  }
  return {
    location: resolve(location),
    read: (path, allowance) => readLocal(join(location, path), allowance),
  };
}

async function readLocal(path: string, { bytes }: Allowance): Promise<Buffer | null> {
  try {
    const stats = await stat(path);
    if (!stats.isFile()) return null;
    if (stats.size > bytes) throw tooLarge(path, bytes);
    return await readFile(path);
  } catch (error) {
    if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) return null;
    if (error instanceof ShenasError) throw error;
    throw new ShenasError('unavailable', `${path} cannot be read (${messageOf(error)}). Check the folder.`);
  }
}

async function download(url: URL, { bytes, ms }: Allowance): Promise<Buffer | null> {
  const finished = new AbortController();
  const timeout = AbortSignal.timeout(ms);
  try {
    const response = await fetchWithinOrigin(url, AbortSignal.any([finished.signal, timeout]));
    if (response.status === 404 || response.status === 410) return null;
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > bytes) throw tooLarge(url.href, bytes);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error instanceof ShenasError) throw error;
    const cause = timeout.aborted
      ? `it took more than ${ms / 1000} s`
      : messageOf(error instanceof Error && error.cause ? error.cause : error) || 'no connection';
    throw new ShenasError(
      'unavailable',
      `${url} could not be fetched: ${cause}. Check the address and try again.`,
    );
  } finally {
    finished.abort();
  }
}

async function fetchWithinOrigin(first: URL, signal: AbortSignal): Promise<Response> {
  let url = first;
  for (let redirects = 0; redirects <= limits.redirects; redirects++) {
    const response = await fetch(url, { redirect: 'manual', signal });
    const target = response.headers.get('location');
    if (response.status < 300 || response.status > 399 || !target) return response;
    await response.body?.cancel();
    url = new URL(target, url);
    if (url.origin !== first.origin) {
      const cure = 'If the repository has moved there, give its new address.';
      throw new ShenasError('invalid', `${first} redirects to another server, ${url.origin}. ${cure}`);
    }
  }
  throw new Error(`it redirects more than ${limits.redirects} times`);
}

function tooLarge(location: string, bytes: number): ShenasError {
  return new ShenasError(
    'limit',
    `${location} is larger than the limit of ${sizeText(bytes)}. Its publisher has to correct it.`,
  );
}
