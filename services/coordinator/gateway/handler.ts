import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { format, statusByRefusal, type Description } from '../../../lib/coordinator-protocol.ts';
import { headerToCredential } from '../../../lib/coordinator-signature.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { CoordinatorContext } from '../run.ts';
import { createAdmission, readBody } from './admission.ts';
import type { Authenticator } from './authenticate.ts';
import type { Capacity } from './capacity.ts';
import { Refusal, type Route } from './route.ts';

const quotaRetrySeconds = 60;
const outageRetrySeconds = 5;
/** An outage fails every request, and a line for each would fill the disk. */
const failureLogMs = 1_000;

export function createHandler(
  { bus, log, settings }: CoordinatorContext,
  authenticator: Authenticator,
  routes: Route[],
  capacity: Capacity,
): RequestListener {
  const { admitAddress, admitKey } = createAdmission(settings);
  const publicHost = settings.publicUrl && new URL(settings.publicUrl).host;
  let loggedAt = -Infinity;

  // The relay is of use without STUN.
  const askForPorts = async (): Promise<number[]> =>
    (await bus.probe('stun')) ? bus.call('stun.ports', {}) : [];
  // After an outage every device asks, and those who ask together share one answer.
  let ports: Promise<number[]> | undefined;

  async function describe(): Promise<Omit<Description, 'format'>> {
    const stunPorts = await (ports ??= askForPorts().finally(() => (ports = undefined)));
    return { id: authenticator.coordinator, now: Date.now(), stunPorts, limits: settings.limits };
  }

  async function asWork<T>(work: (rest: () => void) => Promise<T>): Promise<T> {
    const rest = capacity.startWork();
    await capacity.connectionsTaken();
    return work(rest).finally(rest);
  }

  async function answer(request: IncomingMessage, dropped: AbortSignal): ReturnType<Route['answer']> {
    const { method = '', url: path = '', headers } = request;
    const [pathname = '', search] = path.split('?');
    if (method === 'GET' && pathname === '/v1/describe') return asWork(describe);
    const route = routes.find((known) => known.method === method && known.path.test(pathname));
    if (!route)
      throw new Refusal('not-found', 'This shenas coordinator has no such route. See /v1/describe.');
    const credential = headerToCredential(headers.authorization);
    if (!credential) throw new Refusal('signature', 'The request is not signed. Sign it with a device key.');
    const body = await readBody(request, route.bodyBytes);
    // Only now, so that slow uploads hold no place.
    return asWork(async (rest) => {
      await authenticator.check({ host: publicHost ?? headers.host ?? '', method, path, body }, credential);
      // After the check, so that nobody can spend another's rate with a forgery or a replay.
      admitKey(credential.device);
      return route.answer({
        node: `${credential.device}.${credential.instance}`,
        captured: route.path.exec(pathname)?.slice(1) ?? [],
        query: new URLSearchParams(search),
        body,
        dropped,
        rest,
      });
    });
  }

  function errorToRefusal(error: unknown): Refusal {
    if (error instanceof Refusal) return error;
    if (error instanceof ShenasError) {
      if (error.kind === 'limit') return new Refusal('quota', error.message, quotaRetrySeconds);
      if (error.kind === 'invalid' || error.kind === 'not-found')
        return new Refusal(error.kind, error.message);
    }
    if (performance.now() - loggedAt > failureLogMs) {
      loggedAt = performance.now();
      log.error({ err: error }, 'failed');
    }
    return new Refusal('unavailable', 'The coordinator cannot answer now. Try later.', outageRetrySeconds);
  }

  return async (request, response) => {
    const connection = new AbortController();
    response.once('close', () => response.writableEnded || connection.abort());
    response.sendDate = false;
    try {
      capacity.admitConnection(response);
      admitAddress(request, response);
      reply(response, await answer(request, connection.signal));
    } catch (error) {
      if (connection.signal.aborted) return;
      const { code, message, retrySeconds } = errorToRefusal(error);
      if (retrySeconds) response.setHeader('retry-after', retrySeconds);
      response.statusCode = statusByRefusal[code];
      request.resume();
      reply(response, { code, message });
    }
  };
}

function reply(response: ServerResponse, body: Buffer | object | void): void {
  if (!body) return void response.writeHead(204).end();
  response.setHeader('cache-control', 'no-store');
  response.setHeader('content-type', Buffer.isBuffer(body) ? 'application/octet-stream' : 'application/json');
  response.end(Buffer.isBuffer(body) ? body : JSON.stringify({ format, ...body }));
}
