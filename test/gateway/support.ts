import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import { startGateway } from '../../gateway/gateway.ts';
import { createHome, homeAt, readSecret } from '../../lib/home.ts';
import { currentTrace } from '../../lib/trace.ts';

export function temporaryHome(t) {
  const home = homeAt(mkdtempSync(join(tmpdir(), 'shenas-gateway-')));
  createHome(home);
  t.after(() => rmSync(home.root, { recursive: true, force: true }));
  return home;
}

/** A real gateway on a real port, before a bus whose actions are the given functions. */
export async function openGateway(t, actions = {}, { home = temporaryHome(t), port = 0, ...setup } = {}) {
  const calls = [];
  const offline = new Set();
  const bus = {
    async call(name, params) {
      calls.push({ name, params, trace: currentTrace() });
      return actions[name](params);
    },
    measure: actions.measure,
    probe: async (service) => (offline.has(service) ? null : { pid: 7 }),
  };
  const gateway = await startGateway({ home, bus, log: pino({ level: 'silent' }), port, ...setup });
  let stopped;
  const stop = () => (stopped ??= gateway.stop());
  t.after(stop);
  const token = readSecret(home, 'api-token');
  const send = (method, path, body = undefined, init = {}) =>
    fetch(gateway.localUrl + path, {
      method,
      headers: { authorization: `Bearer ${token}` },
      ...(body === undefined ? {} : { body: body.constructor === Object ? JSON.stringify(body) : body }),
      ...init,
    });
  return { ...gateway, stop, home, token, calls, offline, send };
}
