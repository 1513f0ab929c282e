import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineFilePipe, parseJson } from '@shenas/sdk';
import { runFilePipe, runPipe } from '@shenas/sdk/testing';
import fc from 'fast-check';
import { fieldToName, validName } from '../../lib/sdk/runtime/names.ts';

function sync(rows, resource = {}, after) {
  const source =
    typeof rows === 'function'
      ? rows
      : async function* () {
          yield rows;
        };
  return runPipe(
    { buildClient() {}, resources: () => [{ name: 'r', key: ['id'], rows: source, ...resource }] },
    { after },
  );
}

test('names become snake case', () => {
  const names = {
    userID: 'user_id',
    HTTPCode: 'http_code',
    'Größe (cm)': 'grosse_cm',
    _id: 'x_id',
    '+1': 'plus_1',
    '-1': 'minus_1',
    '2fa': 'x_2fa',
    歩: 'u6b69',
  };
  for (const [field, name] of Object.entries(names)) assert.equal(fieldToName(field), name);
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (field) => validName.test(fieldToName(field))),
    { seed: 4 },
  );
});

test('types are inferred, objects flattened, and arrays kept', async () => {
  const row =
    parseJson(`{"id":9007199254740993,"user":{"homeTown":"A\\"\\n","age":3},"day":"2024-02-29","notDay":"2023-02-29",
    "at":"2024-01-01T00:00:00Z","local":"2024-01-01T00:00:00","tags":["a"],"laps":[{"n":9007199254740993}],"raw":{"A":1},
    "huge":99999999999999999999,"none":null,"constructor":1.5}`);
  const { tables, shapes } = await sync([row], { columns: { raw: 'text' } });
  assert.deepEqual(shapes.r.columns, {
    raw: 'text',
    id: 'integer',
    user__home_town: 'text',
    user__age: 'integer',
    day: 'date',
    not_day: 'text',
    at: 'timestamp',
    local: 'text',
    tags: 'list',
    laps: 'text',
    huge: 'text',
    constructor: 'float',
  });
  const [{ id, laps, raw, user__home_town }] = tables.r;
  assert.deepEqual(
    [id, laps, raw, user__home_town],
    [9007199254740993n, '[{"n":9007199254740993}]', '{"A":1}', 'A"\n'],
  );
});

test('any JSON gives rows, or an error that names a clash', async () => {
  const rows = fc.array(fc.dictionary(fc.string(), fc.jsonValue()), { maxLength: 4 });
  const check = (given) =>
    sync(given, { key: [] }).then(
      ({ tables }) => assert.equal(tables.r.length, given.length),
      (error) => assert.match(error.message, /both become the column/),
    );
  await fc.assert(fc.asyncProperty(rows, check), { seed: 4 });
});

test('what would be stored wrongly is refused or noted', async () => {
  await assert.rejects(sync([{ id: 1, aB: 1, a_b: 2 }]), /"aB" and "a_b".*rename one/);
  assert.match(
    (
      await sync([
        { id: 1, aB: 1 },
        { id: 2, a_b: 2 },
      ])
    ).notes[0],
    /both become the column a_b/,
  );
  await assert.rejects(sync([{ ID2: 1 }]), /no value for its key/);
  await assert.rejects(sync([{ id: 2 ** 60 }]), /lost digits/);
  await assert.rejects(sync([{ id: 1, a: new Map() }]), /a Map/);
  await assert.rejects(
    sync([{ id: 1, at: '2024-01-01 10:00' }], { columns: { at: 'timestamp' } }),
    /no offset/,
  );
  await assert.rejects(sync([], { mode: 'replace', cursor: { field: 'id' } }), /would delete/);
  assert.equal(
    (
      await sync([
        { id: 1, n: 2n ** 60n },
        { id: 2, n: 0.5 },
      ])
    ).shapes.r.columns.n,
    'text',
  );
});

test('columns widen from sync to sync, and a key keeps its type', async () => {
  const first = await sync([{ id: 'a', n: 1, note: 'x' }]);
  const second = await sync([{ id: 5, n: 1.5, note: '2024-01-01', more: true }], {}, first);
  assert.deepEqual(second.shapes.r.columns, { id: 'text', n: 'float', note: 'text', more: 'boolean' });
  assert.deepEqual(
    second.tables.r.map(({ id }) => id),
    ['a', '5'],
  );
  await assert.rejects(sync([{ id: 'a' }], {}, await sync([{ id: 1 }])), /stored as integer/);
  assert.deepEqual((await sync([])).tables, {});
  assert.deepEqual((await sync([], { mode: 'replace' }, first)).tables, { r: [] });
});

test('append keeps equal rows, and a repeat doubles none', async () => {
  const append = { key: undefined, mode: 'append' };
  const first = await sync(
    [
      { a: 1, b: 2 },
      { a: 1, b: 2 },
    ],
    append,
  );
  const second = await sync([{ b: 2, a: 1, c: null }, { a: 1, b: 2 }, { a: 3 }], append, first);
  assert.deepEqual(
    second.tables.r.map(({ a }) => a),
    [1, 1, 3],
  );
});

test('a cursor takes the greatest value, less its lag, and state is kept', async () => {
  const cases = [
    [['9', '10'], {}, '10'],
    [[5, 20, 7], { lag: 3 }, 17],
    [['2024-03-01'], { lag: 2 }, '2024-02-28'],
    [['2024-03-01'], { lag: 9, initial: '2024-02-27' }, '2024-02-27'],
    [['2024-01-01T12:00:00+09:00', '2024-01-01T05:00:00Z'], { lag: 60 }, '2024-01-01T04:59:00Z'],
    [['2024-01-01 00:00:30'], { lag: 60 }, '2023-12-31 23:59:30'],
  ];
  for (const [values, more, expected] of cases) {
    const resource = { cursor: { field: 'meta.at', ...more } };
    async function* rows({ since, state }) {
      state.seen = [...(state.seen ?? []), since ?? null];
      yield values.map((at, id) => ({ id, meta: { at } }));
    }
    const { state } = await sync(rows, resource, await sync(rows, resource));
    assert.deepEqual(state.r.state.seen, [more.initial ?? null, expected]);
  }
});

test('a declared date or time takes no value that the database would misread', async () => {
  const store = (type, at) =>
    sync(
      async function* () {
        yield { id: 1, at };
      },
      { columns: { at: type } },
    );
  const misfits = [
    ['date', '05-01-26'],
    ['date', new Date('2026-01-05T23:30:00-08:00')],
    ['timestamp', '05-01-26 10:00:00Z'],
    ['timestamp', 1767225600],
  ];
  for (const [type, at] of misfits)
    await assert.rejects(store(type, at), new RegExp(`the ${type} column r.at`));
  for (const at of ['2026-01-05', new Date('2026-01-05')]) await store('date', at);
});

test('a checkpoint does not move the cursor past rows that may still come', async () => {
  const { runResources } = await import('../../lib/sdk/runtime/run-resources.ts');
  async function cursorsOf(ids) {
    const cursors = [];
    async function* rows({ checkpoint }) {
      yield ids.map((id) => ({ id }));
      await checkpoint();
    }
    const sink = { rows() {}, note() {}, batch: async ({ bookmark }) => cursors.push(bookmark.cursor) };
    await runResources([{ name: 'r', cursor: { field: 'id' }, rows }], sink, {
      input: 'live',
      bookmarks: {},
    });
    return cursors;
  }
  assert.deepEqual(await cursorsOf([1, 2, 2]), [1, 2]);
  assert.deepEqual(await cursorsOf([2, 2]), [undefined, 2]);
  assert.deepEqual(await cursorsOf([2, 1]), [undefined, 2]);
});

test('the harness runs a file pipe', async () => {
  const pipe = defineFilePipe({
    recognises: ({ head }) => (head[0] === 91 ? 'yes' : 'no'),
    buildClient: async (_, { file }) => JSON.parse(new TextDecoder().decode(await file.bytes())),
    resources: (items) => [
      {
        name: 'items',
        key: ['itemId'],
        async *rows() {
          yield items;
        },
      },
    ],
  });
  const { recognised, tables } = await runFilePipe(pipe, { name: 'a.json', bytes: '[{"itemId":1}]' });
  assert.deepEqual([recognised, tables], ['yes', { items: [{ item_id: 1 }] }]);
});
