import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { createHome, homeAt, readSecret } from '../../lib/home.ts';
import { vaultIn } from '../../services/ingestion/pipes/vault.ts';
import { confiningFlags } from '../../services/ingestion/sandbox/confined-process.ts';
import { folderWith } from './fixtures.ts';
import { pipeOf, serve, sourceOf, startSandbox } from './sandboxed.ts';

const token = [{ name: 'token', label: 'Token', type: 'secret' }];

/** Every target is the test's own: a home, a server on loopback, and this process. */
async function setUp(t) {
  const home = homeAt(folderWith(t));
  createHome(home);
  readSecret(home, 'device-seed');
  const other = pipeOf(t, { name: 'other', manifest: { credentials: token } });
  vaultIn(home).configure(other, { credentials: { token: 'of-another-pipe' }, settings: {} });
  const server = await serve(t);
  const out = folderWith(t);
  const path = (...parts) => JSON.stringify(join(...parts));
  const seed = path(home.secrets, 'device-seed.json');
  const connect = (socket) =>
    `await new Promise((ok, no) => { const s = ${socket}; s.on('error', no);
      s.connect(${server.port}, '127.0.0.1', () => ok(s.destroy())); })`;

  const stoppedByNode = {
    'read the device key': `(await import('node:fs')).readFileSync(${seed})`,
    "read another pipe's credentials": `process.getBuiltinModule('fs').readFileSync(${path(home.secrets, 'pipes', 'other.json')})`,
    'import a file': `await import('file://' + ${seed}, { with: { type: 'json' } })`,
    'require a file': `(await import('node:module')).createRequire(${seed})(${seed})`,
    'load an env file': `process.loadEnvFile(${seed})`,
    'write a file': `(await import('node:fs')).writeFileSync(${path(out, 'file')}, 'x')`,
    'write a report': `process.report.writeReport(${path(out, 'report')})`,
    'open a database': `new (await import('node:sqlite')).DatabaseSync(${path(out, 'db')}).exec('CREATE TABLE t (a)')`,
    'open a socket': connect(`new (process.getBuiltinModule('net').Socket)()`),
    "open a socket with stdin's class": connect('new process.stdin.constructor()'),
    'bind a UDP port': `const s = (await import('node:dgram')).createSocket('udp4');
      await new Promise((ok, no) => s.on('error', no).bind(0, '127.0.0.1', ok)); s.close()`,
    'call an undeclared host': `await (await fetch('${server.url}')).text()`,
    'start a process': `(await import('node:child_process')).execFileSync(process.execPath, ['-v'])`,
    'start a worker': `new (await import('node:worker_threads')).Worker('', { eval: true })`,
    'open the inspector': `new (await import('node:inspector')).Session().connect()`,
    'reach a binding': `process.binding('fs')`,
  };
  const stoppedByLockdown = {
    'signal a process': `process.kill(${process.pid}, 0)`,
    'signal through the module': `(await import('node:process')).kill(${process.pid}, 0)`,
    'signal through the raw call': `process._kill(${process.pid}, 0)`,
    'learn about the machine': `(await import('node:os')).networkInterfaces()`,
    'read a report': `process.report.getReport`,
    "set V8's flags": `(await import('node:v8')).setFlagsFromString('--allow-natives-syntax')`,
    'trace to a file': `(await import('node:trace_events')).createTracing({ categories: ['v8'] })`,
    'add a module hook': `(await import('node:module')).registerHooks({})`,
    'import from a data URL': `await import('data:text/javascript,import "node:os"')`,
    // An eval that the sandbox's own code calls imports in that code's name.
    'import as the sandbox': `const toString = eval.bind(null, 'globalThis.got = import("node:module"), ""');
      try { process.getBuiltinModule({ toString }); } catch { if (!globalThis.got) toString(); }
      (await globalThis.got).registerHooks({})`,
    'import after changing prototypes': `Object.prototype['node:os'] = 'node:os';
      try { await import('node:os'); } finally { delete Object.prototype['node:os']; }`,
  };
  return { server, out, stoppedByNode, all: { ...stoppedByNode, ...stoppedByLockdown } };
}

function rowsTrying(attempts) {
  const tries = Object.entries(attempts).map(
    ([name, code]) => `yield { id: ${JSON.stringify(name)},
      fault: await (async () => { ${code} })().then(() => null, (error) => error.code ?? error.message) };`,
  );
  return { rows: tries.join('\n'), columns: `{ id: 'text' }` };
}

/** The same pipe, in a Node that has only these flags. */
async function runOutside(t, attempts, flags) {
  const script = `${sourceOf(rowsTrying(attempts)).replace('export default', 'const pipe =')}
    console.log(JSON.stringify(await Array.fromAsync(pipe.resources({})[0].rows()))); process.exit();`;
  const args = [...flags, '--input-type=module', '-e', script];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { cwd: folderWith(t) })).stdout);
}

const succeeded = (rows) => rows.filter(({ fault }) => fault === null).map(({ id }) => id);

test('what a pipe can do outside the sandbox, it cannot do inside', async (t) => {
  const { server, out, all, stoppedByNode } = await setUp(t);
  const { rows } = await startSandbox(t).run(pipeOf(t, rowsTrying(all)));
  assert.equal(rows.length, Object.keys(all).length);
  assert.deepEqual(succeeded(rows), []);
  assert.match(rows.find(({ id }) => id === 'call an undeclared host').fault, /not among the hosts/);

  // The second wall: a pipe that got past the list of modules.
  assert.deepEqual(succeeded(await runOutside(t, stoppedByNode, confiningFlags)), []);
  assert.equal(server.connections, 0);
  assert.deepEqual(readdirSync(out), []);

  const control = await runOutside(t, all, []);
  assert.deepEqual(
    control.filter(({ fault }) => fault !== null),
    [],
  );
  assert.equal(server.requests.length, 1);
  assert.deepEqual(readdirSync(out).sort(), ['db', 'file', 'report']);
});

test('a pipe gets its own credentials, a standard fetch, and modules that compute', async (t) => {
  const server = await serve(t, (request, response) =>
    response
      .setHeader('set-cookie', ['a=1', 'b=2'])
      .end(`${request.method} ${request.headers['content-type']}`),
  );
  const { run, vault } = startSandbox(t);
  const pipe = pipeOf(t, {
    manifest: { credentials: token, hosts: [server.host] },
    top: `import { createRequire } from 'node:module'; const { gzipSync } = createRequire(import.meta.url)('zlib');`,
    rows: `const reply = await fetch('${server.url}/a', { method: 'POST', body: new URLSearchParams(credentials) });
      console.log('not a frame');
      yield { id: gzipSync('')[0], said: await reply.text(), url: reply.url, cookies: reply.headers.getSetCookie(),
        length: credentials.token.length };`,
  });
  vault.configure(pipe, { credentials: { token: 'mine' }, settings: {} });
  const said = 'POST application/x-www-form-urlencoded;charset=UTF-8';
  assert.deepEqual((await run(pipe)).rows, [
    { id: 31, said, url: `${server.url}/a`, cookies: ['a=1', 'b=2'], length: 4 },
  ]);
});

test('recognising has no HTTP, and what it saw is not there when the pipe has', async (t) => {
  const server = await serve(t);
  const { sandbox, run } = startSandbox(t);
  const manifest = { hosts: [server.host] };
  const sample = { name: 'private', head: Uint8Array.of(1) };
  const caller = pipeOf(t, {
    name: 'caller',
    manifest,
    top: `await fetch('${server.url}');`,
  });
  await assert.rejects(sandbox.recognise(caller, sample), /out of turn/);
  assert.equal(server.connections, 0);

  const keeper = pipeOf(t, {
    manifest,
    recognises: `globalThis.kept = sample.name; return 'yes';`,
    rows: 'yield { id: 1, kept: globalThis.kept ?? null };',
  });
  assert.equal(await sandbox.recognise(keeper, sample), 'yes');
  assert.deepEqual((await run(keeper)).rows, [{ id: 1, kept: null }]);
});

test('forged messages end the pipe, and nothing else', async (t) => {
  const { read } = startSandbox(t);
  const forge = (message) => `const forged = JSON.stringify(${message}); JSON.stringify = () => forged;`;
  const batch = `{ name: '../x', mode: 'merge', key: ['id'], declared: {}, inferred: {}, bookmark: { state: {} } }`;
  await assert.rejects(
    read(forge(`{ type: 'batch', id: 1, batch: ${batch} }`)),
    /does not know \(batch.name/,
  );
  await assert.rejects(read(forge(`{ type: 'chunk', id: 1, position: 4 }`)), /bytes that it was not given/);
  const notes = 'Set.prototype.has = () => false; for (let count = 0; count < 1e4; count++) note("again");';
  await assert.rejects(read(notes), /flood of notes/);
  assert.deepEqual((await read('yield { id: 1 };')).rows, [{ id: 1 }]);
});
