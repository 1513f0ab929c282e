import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createPipeProcess } from '../../services/ingestion/pipes/pipe-process.ts';
import { createRecogniser } from '../../services/ingestion/pipes/recogniser.ts';
import { folderWith } from './fixtures.ts';

function pipeOf(
  t,
  { name = 'probe', rows = '', recognises = `return 'yes'`, columns = `{ id: 'integer' }` },
) {
  const source = `export default {
    recognises(sample) { ${recognises} },
    buildClient: (credentials, context) => context,
    resources: ({ file, note }) => [
      { name: 'things', key: ['id'], mode: 'merge', columns: ${columns}, async *rows() { ${rows} } },
    ],
  };`;
  return { name, title: name, entry: 'index.mjs', folder: folderWith(t, { 'index.mjs': source }) };
}

function start(t, settings) {
  const pipeProcess = createPipeProcess(settings);
  t.after(() => pipeProcess.close());
  async function read(rows, columns) {
    const folder = folderWith(t, { input: 'abcd' });
    const file = { path: join(folder, 'input'), name: 'input', size: 4 };
    const shares = [];
    const request = { file, options: { timezone: 'UTC' }, folder };
    const result = await pipeProcess.read(pipeOf(t, { rows, columns }), request, (share) =>
      shares.push(share),
    );
    const lines = readFileSync(join(folder, 'things.ndjson'), 'utf8').split('\n').slice(0, -1);
    return { ...result, shares, rows: lines.map((line) => JSON.parse(line)) };
  }
  return { pipeProcess, read };
}

test('rows and batches are staged in order, and undeclared fields get a type', async (t) => {
  const { rows, resources, notes, shares } = await start(t).read(`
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
  assert.deepEqual(resources, [{ name: 'things', mode: 'merge', shape: { key: ['id'], columns } }]);
  assert.deepEqual(notes, ['read 4']);
  assert.equal(shares[0], 1);
});

test("one child serves many files, without the service's environment", async (t) => {
  const { read } = start(t);
  const rows = 'yield { id: process.pid, path: process.env.PATH ?? null };';
  const [first] = (await read(rows)).rows;
  assert.notEqual(first.id, process.pid);
  assert.deepEqual((await read(rows)).rows, [{ id: first.id, path: null }]);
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
  const recognise = createRecogniser(start(t).pipeProcess, pipes, {
    forced: false,
    note: (n) => notes.push(n),
  });
  const verdict = (baseName, byte) => recognise({ baseName, head: Uint8Array.of(byte) });
  assert.deepEqual(await verdict('a', 1), { pipe: pipes[3], companion: false });
  assert.deepEqual(await verdict('a', 2), { pipe: pipes[2], companion: true });
  await assert.rejects(verdict('odd', 2), /No pipe recognises/);
  assert.equal(notes.length, 1);
  assert.match(notes[0], /broken pipe failed/);
});
