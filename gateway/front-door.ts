/** Takes connections from other machines, and hands them to the HTTP server that listens on loopback. */
import { readFileSync, statSync } from 'node:fs';
import type { Server as HttpServer } from 'node:http';
import { createServer, type Server, type Socket } from 'node:net';
import { createSecureContext, TLSSocket, type SecureContext } from 'node:tls';
import type { Logger } from 'pino';
import { isLoopback, type Serving } from '../lib/serving.ts';

const tlsHandshake = 0x16;
const greetingMs = 10_000;
const mostConnections = 1_000;

/** One port takes both TLS and plain HTTP, told apart by the first byte. */
export function createFrontDoor(http: HttpServer, tls: Serving['tls'], log: Logger): Server {
  const currentContext = tls && followCertificate(tls, log);

  function secure(socket: Socket, secureContext: SecureContext): void {
    const secured = new TLSSocket(socket, { isServer: true, secureContext, ALPNProtocols: ['http/1.1'] });
    secured.on('error', () => secured.destroy());
    // From here on the server's limit on the wait for headers covers the handshake too.
    http.emit('connection', secured);
  }

  const door = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    if (!currentContext) return void http.emit('connection', socket);
    const cutOff = setTimeout(() => socket.destroy(), greetingMs).unref();
    socket.once('data', (first: Buffer) => {
      const isTls = first[0] === tlsHandshake;
      if (!isTls && !isLoopback(socket.remoteAddress ?? '')) return void socket.end(refusalOf(first));
      clearTimeout(cutOff);
      socket.pause().unshift(first);
      if (isTls) return secure(socket, currentContext());
      http.emit('connection', socket);
      socket.resume();
    });
  });
  door.maxConnections = mostConnections;
  return door;
}

/** A browser that was given the bare address is sent on to TLS. A script is told, so that it gets corrected. */
function refusalOf(request: Buffer): string {
  const host = /^GET \/ HTTP.*?\r\nhost: ([\w.:[\]-]+)\r\n/is.exec(request.toString('latin1', 0, 4096))?.[1];
  const status = host ? `307 Temporary Redirect\r\nlocation: https://${host}/` : '400 Bad Request';
  return `HTTP/1.1 ${status}\r\nconnection: close\r\ncontent-type: text/plain\r\n\r\nshenas answers here only over https.\n`;
}

/** A renewed certificate is taken up with the next connection. While it is half written, the old one serves. */
function followCertificate(files: { cert: string; key: string }, log: Logger): () => SecureContext {
  const stampNow = (): string => [files.cert, files.key].map((file) => statSync(file).mtimeMs).join();
  const load = (): SecureContext =>
    createSecureContext({ cert: readFileSync(files.cert), key: readFileSync(files.key) });
  let [stamp, context] = [stampNow(), load()];
  return () => {
    try {
      const [before, now] = [stamp, stampNow()];
      stamp = now;
      if (now !== before) context = load();
    } catch (error) {
      log.warn({ err: error }, 'the certificate cannot be read again');
    }
    return context;
  };
}
