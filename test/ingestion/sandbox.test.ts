import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { encodeFrameStart, readFrames } from '../../services/ingestion/sandbox/child/frames.ts';
import { createRecogniser } from '../../services/ingestion/pipes/recogniser.ts';
import { builtIn, pipeOf, startSandbox as start } from './sandboxed.ts';

test('frames come back as they were sent, wherever the stream is cut', async () => {
  async function check(bodies, step) {
    const stream = Buffer.concat(bodies.flatMap((body, id) => [encodeFrameStart({ id }, body.length), body]));
    const cuts = Array.from({ length: Math.ceil(stream.length / step) }, (_, index) => index * step);
    const frames = readFrames(cuts.map((at) => stream.subarray(at, at + step)));
    const read = await Array.fromAsync(frames, ({ header, body }) => [header.id, Uint8Array.from(body)]);
    assert.deepEqual(read, [...bodies.entries()]);
  }
  await fc.assert(fc.asyncProperty(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 99 }), check), {
    seed: 4,
  });
});

test('rows and batches are staged in order, and undeclared fields get a type', async (t) => {
  const { rows, batches, notes, shares } = await start(t).read(`
    note('read ' + (await file.bytes()).length);
    yield { id: 0, size: 1, ok: true, tags: ['a'], mixed: 1, blank: null, big: 2n ** 60n };
    yield Array.from({ length: 50000 }, (_, index) => ({ id: index + 1, mixed: 'line\\nbreak' }));`);
  assert.equal(rows.length, 50_001);
  assert.ok(rows.every((row, index) => row.id === index));
  assert.equal(rows[0].big, '1152921504606846976');
  const columns = {
    id: 'integer',
    size: 'float',
    ok: 'boolean',
    tags: 'list',
    mixed: 'text',
    big: 'integer',
  };
  const [{ name, mode, key, declared, inferred }] = batches;
  assert.deepEqual([name, mode, key, { ...declared, ...inferred }], ['things', 'merge', ['id'], columns]);
  assert.deepEqual(notes, ['read 4']);
  assert.equal(shares[0], 1);
});

test('a file arrives whole and in order, also after a reading that was broken off', async (t) => {
  const content = randomBytes(3_000_001);
  const rows = `for await (const chunk of file.chunks()) break;
    const hash = createHash('sha256');
    for await (const chunk of file.chunks()) hash.update(chunk);
    yield { id: 1, digest: hash.digest('hex') };
    for await (const chunk of file.chunks()) break;`;
  const pipe = pipeOf(t, { top: `import { createHash } from 'node:crypto';`, rows });
  const { run } = start(t);
  const digest = createHash('sha256').update(content).digest('hex');
  for (const _ of [1, 2]) assert.deepEqual((await run(pipe, content)).rows, [{ id: 1, digest }]);
});

test("only built-in pipes without access share a child, which lacks the service's environment", async (t) => {
  const { run } = start(t);
  const rows = 'yield { id: process.pid, names: Object.keys(process.env) };';
  const rowOf = async (name, more) => (await run(pipeOf(t, { name, rows, ...more }))).rows[0];
  const first = await rowOf('a', { signer: builtIn });
  assert.notEqual(first.id, process.pid);
  assert.deepEqual(await rowOf('b', { signer: builtIn }), { id: first.id, names: ['TZ'] });
  assert.notEqual((await rowOf('c')).id, first.id);
  assert.notEqual((await rowOf('d', { signer: builtIn, manifest: { hosts: ['localhost'] } })).id, first.id);
});

test('code that changed after it was listed does not run', async (t) => {
  const pipe = pipeOf(t);
  appendFileSync(join(pipe.folder, 'index.mjs'), ' ');
  await assert.rejects(start(t).run(pipe), /has changed since it was installed/);
});

test("a bundle's InputError keeps its cure and option", async (t) => {
  const fields = `{ name: 'InputError', problem: 'Unclear dates', cure: 'Say which', option: 'dateOrder' }`;
  await assert.rejects(start(t).read(`throw Object.assign(new Error(), ${fields});`), {
    message: 'Unclear dates. Say which.',
    option: 'dateOrder',
  });
});

test('bad names and numbers that would be stored wrongly are refused', async (t) => {
  const { read } = start(t);
  await assert.rejects(read(`yield { id: 1, 'Bad Name': 1 };`), /"Bad Name"/);
  await assert.rejects(read('yield { id: 1, size: NaN };'), /NaN for the float column things.size/);
  await assert.rejects(read('yield { id: 1.5 };'), /1.5 for the integer column/);
  await assert.rejects(read('', `{ other: 'text' }`), /undeclared column id/);
});

test('a pipe that exits or runs out of memory costs only its file', async (t) => {
  const { read } = start(t, { heapMegabytes: 64 });
  await assert.rejects(read('process.exit(3);'), /probe pipe failed .*exit code 3/);
  await assert.rejects(read('for (const all = []; ; ) all.push(new Array(1e5).fill(1));'), /more than 64 MB/);
  assert.deepEqual((await read('yield { id: 1 };')).rows, [{ id: 1 }]);
});

test('a pipe that hangs is stopped, by the stall limit or by shutdown', async (t) => {
  await assert.rejects(start(t, { stallMs: 500 }).read('for (;;);'), /no progress/);
  const stopping = new AbortController();
  const reading = start(t, { signal: stopping.signal }).read('for (;;);');
  setImmediate(() => stopping.abort(new Error('shutting down')));
  await assert.rejects(reading, /shutting down/);
});

test('pipes that throw or cannot load say no, and yes beats companion', async (t) => {
  const pipes = [
    pipeOf(t, { name: 'thrower', recognises: 'throw new Error()' }),
    pipeOf(t, { name: 'broken', recognises: 'not JavaScript' }),
    pipeOf(t, { name: 'owner', recognises: `return sample.name === 'odd' ? 'no' : 'companion'` }),
    pipeOf(t, { name: 'reader', recognises: `return sample.head[0] === 1 ? 'yes' : 'no'` }),
  ];
  const notes = [];
  const recognise = createRecogniser(start(t).sandbox, pipes, {
    forced: false,
    unreliable: new Set(),
    note: (n) => notes.push(n),
  });
  const verdict = (baseName, byte) => recognise({ name: baseName, baseName, head: Uint8Array.of(byte) });
  assert.deepEqual(await verdict('a', 1), { pipe: pipes[3], companion: false });
  assert.deepEqual(await verdict('a', 2), { pipe: pipes[2], companion: true });
  await assert.rejects(verdict('odd', 2), /No pipe recognises/);
  assert.equal(notes.length, 1);
  assert.match(notes[0], /broken pipe failed/);
});

test('a pipe that failed to answer is asked last in later runs', async (t) => {
  const pipes = [pipeOf(t, { name: 'hanger', recognises: 'for (;;);' }), pipeOf(t, { name: 'reader' })];
  const [unreliable, notes] = [new Set(), []];
  const settings = { forced: false, unreliable, note: (note) => notes.push(note) };
  const [hasty, patient] = [start(t, { recogniseMs: 300 }).sandbox, start(t).sandbox];
  const sandbox = {
    recognise: (pipe, sample) => (pipe === pipes[0] ? hasty : patient).recognise(pipe, sample),
  };
  for (const _ of [1, 2]) {
    const verdict = await createRecogniser(
      sandbox,
      pipes,
      settings,
    )({ name: 'a', baseName: 'a', head: Uint8Array.of(1) });
    assert.equal(verdict.pipe, pipes[1]);
  }
  assert.equal(notes.length, 1);
  assert.match(notes[0], /hanger pipe failed .*no progress/);
});

test('buffers, endless rows, endless time and oversized rows each meet a limit', async (t) => {
  const buffers = `const all = []; while (all.length < 40) all.push(Buffer.alloc(1e7, 1)); await new Promise(() => {});`;
  await assert.rejects(start(t, { memoryMegabytes: 250 }).read(buffers), /more than 250 MB/);
  const endless = `for (let id = 0; id < 1e7; id++) yield { id, text: 'x'.repeat(1000) };`;
  await assert.rejects(start(t, { outputBytes: 1e6 }).read(endless), /far more data/);
  await assert.rejects(start(t, { totalMs: 400 }).read('for (;;) yield [];'), /ran for more than 0.4 s/);
  await assert.rejects(start(t).read(`yield { id: 1, text: 'x'.repeat(2e7) };`), /too large/);
  const calls = 'for (let count = 0; count < 1e4; count++) await file.bytes();';
  await assert.rejects(start(t, { messages: 100 }).read(calls), /flood of messages/);
});
