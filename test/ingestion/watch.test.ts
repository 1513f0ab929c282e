import assert from 'node:assert/strict';
import {
  appendFileSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { homedir } from 'node:os';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import { folderToLines } from '../../cli/commands/syncing-text.ts';
import { minutesToInterval, parseInterval } from '../../cli/interval.ts';
import { minuteMs as minute } from '../../services/ingestion/schedule/clock.ts';
import { settleMs } from '../../services/ingestion/watch/folder-watch.ts';
import { watchListIn } from '../../services/ingestion/watch/watch-list.ts';
import { createWatcher } from '../../services/ingestion/watch/watcher.ts';
import { createClock } from '../support/clock.ts';
import { folderWith } from './fixtures.ts';

/** A watcher of a real folder. Its imports give what `world.outcome` and `world.error` say. */
async function createWorld(t, files = {}) {
  const [folder, home] = [folderWith(t, files), folderWith(t)].map((path) => realpathSync(path));
  let last;
  const imports = {
    async start({ inputs, options }) {
      const names = inputs.map(({ path }) => relative(folder, path));
      world.runs.push(names);
      last = {
        error: world.error(names),
        files: inputs.map(({ name }) => ({ file: name, ...world.outcome(name, options) })),
      };
      return { id: 'run' };
    },
    get: async ({ offset }) => ({ ...last, state: 'done', files: last.files.slice(offset, offset + 1) }),
  };
  const world = {
    folder,
    home,
    clock: createClock(),
    runs: [],
    outcome: () => ({ status: 'imported' }),
    error: () => null,
    write: (name, text = 'a') => appendFileSync(join(folder, name), text),
    add: (path = folder, options = {}) => world.watcher.add({ path, options }),
    status: async () => (await world.watcher.list())[0],
    restart() {
      world.watcher?.stop();
      world.watcher = createWatcher({
        stored: watchListIn(home),
        homeFolder: home,
        clock: world.clock,
        listen: () => () => undefined,
        checkOptions: async () => undefined,
        onChange() {},
        imports,
      });
      return world.watcher.start();
    },
  };
  await world.restart();
  await world.add();
  return world;
}

test('a file is imported once it has stopped growing, and again only if it changes', async (t) => {
  const world = await createWorld(t, { 'a.csv': 'a', 'deep/b.csv': 'b' });
  for (let look = 0; look < 4; look++) {
    await world.clock.advance(settleMs - 1);
    world.write('a.csv');
  }
  assert.deepEqual(world.runs, [['deep/b.csv']]);
  assert.equal((await world.status()).waiting, 1);
  await world.clock.advance(3 * minute);
  await world.restart();
  await world.clock.advance(3 * minute);
  assert.deepEqual(world.runs.slice(1), [['a.csv']]);
  world.write('deep/b.csv');
  await world.clock.advance(2 * minute);
  assert.deepEqual(world.runs.slice(2), [['deep/b.csv']]);
});

test('unfinished downloads, hidden files and links are passed over', async (t) => {
  const names = ['a.zip.crdownload', 'b.zip', 'b.zip.part', '.hidden/c.csv', '~$d.xlsx', 'Thumbs.db'];
  const world = await createWorld(t, {
    ...Object.fromEntries(names.map((name) => [name, 'a'])),
    'e.csv': '',
  });
  symlinkSync(world.home, join(world.folder, 'link'));
  await world.clock.advance(2 * minute);
  assert.deepEqual(world.runs, []);
  renameSync(join(world.folder, 'b.zip.part'), join(world.folder, 'b.zip'));
  await world.clock.advance(2 * minute);
  assert.deepEqual(world.runs, [['b.zip']]);
});

test('a question is shown, and the file waits for its answer', async (t) => {
  const world = await createWorld(t, { 'asks.qif': 'a', 'fine.qif': 'a' });
  world.outcome = (file, { dateOrder }) =>
    file.endsWith('asks.qif') && !dateOrder
      ? { status: 'failed', error: 'Day or month first?', option: 'dateOrder' }
      : { status: 'imported' };
  await world.add(world.folder, { account: "Jo's $card" });
  await world.clock.advance(minute);
  await world.restart();
  await world.clock.advance(5 * minute);
  const text = folderToLines(await world.status()).join('\n');
  assert.match(text, /failing; 1 file imported, 0 waiting, 1 failed.*Day or month first/s);
  assert.ok(text.includes(String.raw`--account 'Jo'\''s $card' --date-order VALUE`), text);
  await world.add(world.folder, { dateOrder: 'dmy' });
  await world.clock.advance(minute);
  assert.deepEqual(world.runs, [['asks.qif', 'fine.qif'], ['asks.qif']]);
  assert.equal((await world.status()).state, 'ok');
});

test('an import that fails as a whole backs off, and holds up no later file', async (t) => {
  const world = await createWorld(t, { 'a.csv': 'a' });
  world.error = (names) => (names.includes('a.csv') ? 'The store is away.' : null);
  await world.clock.advance(20 * minute);
  assert.equal(world.runs.length, 5);
  world.write('b.csv');
  await world.clock.advance(2 * minute);
  assert.deepEqual(world.runs.slice(5), [['b.csv']]);
  assert.equal((await world.status()).advice, 'The store is away.');
  world.error = () => null;
  await world.clock.advance(15 * minute);
  const { state, imported } = await world.status();
  assert.deepEqual([state, imported], ['ok', 2]);
});

test('a folder that goes away is reported, and its files are still known when it is back', async (t) => {
  const world = await createWorld(t, { 'a.csv': 'a' });
  const away = join(folderWith(t), 'away');
  await world.clock.advance(minute);
  renameSync(world.folder, away);
  await world.clock.advance(2 * minute);
  assert.equal((await world.status()).state, 'missing');
  renameSync(away, world.folder);
  await world.clock.advance(2 * minute);
  assert.deepEqual([(await world.status()).state, world.runs.length], ['ok', 1]);
  rmSync(world.folder, { recursive: true });
  await world.watcher.remove(world.folder);
  assert.equal(world.clock.timers.size, 0);
  await world.restart();
  assert.deepEqual(await world.watcher.list(), []);
});

test('what cannot be watched is refused with its cause', async (t) => {
  const world = await createWorld(t, { 'a.csv': 'a' });
  mkdirSync(join(world.folder, 'inner'));
  await assert.rejects(world.add('inbox'), /is relative/);
  await assert.rejects(world.add(`~/${relative(homedir(), world.home)}`), /is shenas's own/);
  await assert.rejects(world.add(join(world.folder, 'none')), /There is no folder/);
  await assert.rejects(world.add(join(world.folder, 'a.csv')), /is not a folder/);
  await assert.rejects(world.add(join(world.folder, 'inner')), /overlaps/);
  await assert.rejects(world.add(world.home), /shenas's own/);
  await assert.rejects(world.watcher.remove(world.home), /is not watched/);
  writeFileSync(join(world.home, 'watched.json'), '{"format":2}');
  await assert.rejects(world.restart(), /watched.json is damaged, or from a newer/);
  await assert.rejects(world.add(), /watched.json is damaged/);
});

test('an interval needs its unit, and is written as it is read', () => {
  for (const text of ['90m', '6h', '36h', '365d']) assert.equal(minutesToInterval(parseInterval(text)), text);
  for (const text of ['', '6', '0m', '1.5h', '-1h', '366d', '1M']) {
    assert.throws(() => parseInterval(text), /Give an interval/);
  }
});
