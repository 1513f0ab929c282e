import assert from 'node:assert/strict';
import {
  closeSync,
  globSync,
  mkdirSync,
  openSync,
  readFileSync,
  utimesSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { keepHouse } from '../../lib/housekeeping.ts';
import { temporaryHome } from '../gateway/support.ts';

test('a long log keeps its last whole lines in .old, and its writer goes on', async (t) => {
  const home = temporaryHome(t);
  const [long, short] = ['store', 'mesh'].map((name) => join(home.serviceLogs, `${name}.log`));
  writeFileSync(short, 'one line\n');
  const writer = openSync(long, 'a');
  t.after(() => closeSync(writer));
  const line = `${'x'.repeat(998)}\n`;
  writeSync(writer, `${line.repeat(9_000)}the last\n`);
  await keepHouse(home);
  writeSync(writer, 'the next\n');

  assert.equal(readFileSync(long, 'utf8'), 'the next\n');
  assert.equal(readFileSync(short, 'utf8'), 'one line\n');
  assert.equal(readFileSync(`${long}.old`, 'utf8'), `${line.repeat(8_007)}the last\n`);
});

test('what a dead process left in staging goes after a day, and not before', async (t) => {
  const home = temporaryHome(t);
  mkdirSync(join(home.staging, 'ingestion', 'run'), { recursive: true });
  writeFileSync(join(home.staging, 'upload'), '');
  utimesSync(join(home.staging, 'upload'), 0, 0);
  const left = () => globSync('**/*', { cwd: home.staging }).sort();
  await keepHouse(home, Date.now() + 23 * 3_600_000);
  assert.deepEqual(left(), ['ingestion', 'ingestion/run', 'upload']);
  await keepHouse(home, Date.now() + 25 * 3_600_000);
  assert.deepEqual(left(), ['ingestion']);
});
