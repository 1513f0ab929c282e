import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { createHome, homeAt } from '../../lib/home.ts';
import { openPlugins } from '../../services/plugin-manager/plugins.ts';

function setUp(t) {
  const scratch = mkdtempSync(join(tmpdir(), 'shenas-plugins-'));
  t.after(() => rmSync(scratch, { recursive: true, force: true }));
  const home = homeAt(join(scratch, 'home'));
  createHome(home);
  const repository = join(scratch, 'repository');
  const faults = [];
  function offer(kind, name, requires = []) {
    const folder = join(repository, kind, name);
    mkdirSync(folder, { recursive: true });
    const shenas = { format: 1, kind, name, title: name, requires };
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ version: '1.0.0', shenas }));
  }
  const start = () => openPlugins({ home, repository, onFault: (path) => faults.push(path) });
  const namesAfterStart = () =>
    start()
      .installed()
      .map(({ name }) => name);
  return { offer, start, namesAfterStart, faults, record: join(home.state, 'default-plugins.json') };
}

test('an upgrade brings a new component, but not one that was removed', (t) => {
  const { offer, start, namesAfterStart, record } = setUp(t);
  // As the first release left it, after the person removed the charts.
  writeFileSync(record, '{"format":1,"added":[{"kind":"component","name":"charts"}]}');
  offer('component', 'charts');
  offer('component', 'devices');
  offer('pipe', 'bank');
  assert.deepEqual(namesAfterStart(), ['devices']);

  start().remove({ kind: 'component', name: 'devices' });
  assert.deepEqual(namesAfterStart(), []);
});

test('a new component waits rather than bring back what it requires', (t) => {
  const { offer, start, namesAfterStart } = setUp(t);
  const money = { kind: 'schema', name: 'money' };
  offer('schema', 'money');
  start().remove(money);
  offer('component', 'budget', [money]);
  assert.deepEqual(namesAfterStart(), []);

  start().add(money);
  assert.deepEqual(namesAfterStart(), ['money', 'budget']);
});

test('a damaged record is reported, and brings nothing back', (t) => {
  const { offer, start, namesAfterStart, faults, record } = setUp(t);
  offer('component', 'charts');
  start().remove({ kind: 'component', name: 'charts' });
  writeFileSync(record, '{"format":1,"add');
  assert.deepEqual(namesAfterStart(), []);
  assert.deepEqual(faults, [record]);
});
