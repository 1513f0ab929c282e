/** A device's real mesh and real event log in one process, with no bus and no store. `mesh-nodes.ts` drives it. */
import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { actions } from '../../lib/contracts/index.ts';
import { createDeviceKey } from '../../lib/device-key.ts';
import { createHome, homeAt, readSecret } from '../../lib/home.ts';
import { eventLogToActions } from '../../services/event-log/actions.ts';
import { openEventLog } from '../../services/event-log/event-log.ts';
import { createDiskStorage } from '../../services/event-log/log-files.ts';
import { ownLogOf } from '../../services/event-log/own-log.ts';
import { startMesh } from '../../services/mesh/start.ts';

const home = homeAt();
createHome(home);
let skewMs = Number(process.env.CLOCK_SKEW_MS ?? 0);
const realNow = Date.now;
Date.now = () => realNow() + skewMs;

const eventLog = openEventLog({
  storage: createDiskStorage(home.eventLog),
  key: createDeviceKey(Buffer.from(readSecret(home, 'device-seed'), 'hex')),
  ownLog: ownLogOf(home),
  nowMs: Date.now,
});
let mesh;
const handlers = eventLogToActions(eventLog, home, () =>
  setImmediate(() => mesh?.events['event-log.changed']()),
);
const call = async (name, params = {}) =>
  actions[name].result.parse(await handlers[name](actions[name].params.parse(params)));

mesh = await startMesh({
  home,
  bus: { call, emit: async () => undefined },
  log: pino(pino.destination({ dest: join(home.serviceLogs, 'mesh.log'), sync: true })),
  confineTo: process.env.SHENAS_MESH_HOST || undefined,
  nowMs: Date.now,
  apply: async () => [],
  derive: async () => undefined,
});
Object.assign(handlers, mesh.actions);

const commands = {
  call,
  skew: (ms) => void (skewMs = ms),
  append(...texts) {
    const change = {
      table: 'raw.t',
      shape: { key: ['k'], columns: { k: 'text' } },
      run: 'r',
      rows: 1,
      seen: {},
    };
    const changes = texts.map((text) => {
      const stagedFile = join(home.staging, randomUUID());
      writeFileSync(stagedFile, text);
      return { change, stagedFile };
    });
    return call('event-log.append', { changes });
  },
  payloads() {
    const texts = [];
    const after = {};
    for (let page = eventLog.read(after); page.length > 0; page = eventLog.read(after)) {
      for (const { header, payloadFile } of page) {
        after[header.log] = header.seq;
        if (payloadFile) texts.push(readFileSync(payloadFile, 'utf8'));
      }
    }
    return texts.sort();
  },
};

process.on('message', async ({ id, command, args }) => {
  try {
    process.send({ id, result: await commands[command](...args) });
  } catch (error) {
    process.send({ id, error: { message: error.message, kind: error.kind } });
  }
});
process.on('disconnect', () => mesh.stop().finally(() => process.exit(0)));
process.send({ id: 0 });
