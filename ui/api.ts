import type { RequestOptions } from '@shenas/sdk/browser';

const unreachable = 'shenas is not answering. Start it with "shenasctl up".';

/** The request or its answer was lost on the way, so it may or may not have been carried out. */
export class Unreachable extends Error {}

/** The gateway will not take this request, however often it is sent. */
export class Rejected extends Error {}

export interface Backend {
  /** Rejects with a message for the person, unless the answer is a success. */
  fetch(path: string, options?: RequestOptions): Promise<Response>;
  upload(path: string, file: Blob, onProgress: (share: number) => void): Promise<string>;
}

/** The gateway's HTTP API, as one token sees it. */
export class Api implements Backend {
  readonly #token: string;
  readonly #onRefused: () => void;

  constructor(token: string, onRefused: () => void) {
    this.#token = token;
    this.#onRefused = onRefused;
  }

  async fetch(path: string, options: RequestOptions = {}): Promise<Response> {
    const response = await send(checkedPath(path), options, { authorization: `Bearer ${this.#token}` });
    if (!response.ok) throw this.#failure(response.status, await response.text());
    return response;
  }

  /** XMLHttpRequest, because fetch reports no upload progress over HTTP/1.1. */
  upload(path: string, file: Blob, onProgress: (share: number) => void): Promise<string> {
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open('POST', checkedPath(path));
      request.setRequestHeader('authorization', `Bearer ${this.#token}`);
      request.setRequestHeader('content-type', 'application/octet-stream');
      request.upload.addEventListener('progress', ({ loaded, total }) =>
        onProgress(total ? loaded / total : 0),
      );
      request.addEventListener('load', () => {
        if (request.status < 300) resolve(request.responseText);
        else reject(this.#failure(request.status, request.responseText));
      });
      request.addEventListener('error', () =>
        reject(
          new Error('The file could not be sent. Check that it can be opened and that shenas is running.'),
        ),
      );
      request.send(file);
    });
  }

  #failure(status: number, body: string): Error {
    if (status === 401) this.#onRefused();
    return answerToError(status, body);
  }
}

export async function exchangeCodeForToken(code: string, name: string): Promise<string> {
  const response = await send('/api/sign-in', { method: 'POST', body: { code, name } }, {});
  if (!response.ok) throw answerToError(response.status, await response.text());
  const { token }: { token: string } = await response.json();
  return token;
}

async function send(
  path: string,
  { method = 'GET', body, signal }: RequestOptions,
  headers: Record<string, string>,
): Promise<Response> {
  const init: RequestInit =
    body === undefined
      ? { headers }
      : { headers: { ...headers, 'content-type': 'application/json' }, body: JSON.stringify(body) };
  try {
    return await fetch(path, { method, signal, ...init });
  } catch (cause) {
    signal?.throwIfAborted();
    throw new Unreachable(unreachable, { cause });
  }
}

/** Keeps a mistaken address from taking the token elsewhere. */
function checkedPath(path: string): string {
  if (!path.startsWith('/api/'))
    throw new Error(`"${path}" is not a route of the API. Give a path under /api/.`);
  return path;
}

function answerToError(status: number, body: string): Error {
  const unexplained = `shenas answered with status ${status}. See "shenasctl logs gateway".`;
  try {
    const answer: { error?: { message?: string } } = JSON.parse(body);
    const message = answer.error?.message ?? unexplained;
    return [400, 413].includes(status) ? new Rejected(message) : new Error(message);
  } catch (cause) {
    // A proxy's own page, in place of a gateway that is down.
    if ([502, 503, 504].includes(status)) return new Unreachable(unreachable, { cause });
    return new Error(unexplained, { cause });
  }
}
