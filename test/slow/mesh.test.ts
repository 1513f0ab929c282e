import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, globSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { backUp } from '../../cli/backup/back-up.ts';
import { homeAt } from '../../lib/home.ts';
import { busPortOf, countLetters } from '../mesh/support.ts';
import { steps, wrap } from '../pipes/apple-health-fixtures.ts';
import { startCoordinator } from '../support/coordinator.ts';
import { createDevice, eventually, launch, onBus, startStack } from '../support/stack.ts';

const json = async (stack, ...args) => JSON.parse(await stack.succeed(...args, '--json'));
const idOf = async (stack) => (await stack.status()).device.id;
const up = (stack) => stack.succeed('up', '--port', '0');
const canonicalTables = (stack) =>
  Promise.all(
    ['daily', 'workouts', 'transactions', 'journal'].map((name) =>
      stack.query(`FROM canonical.${name} ORDER BY ALL`),
    ),
  );

async function pairStacks(inviter, joiner, name) {
  const ticket = await inviter.succeed('device', 'invite');
  assert.match(ticket, /^\S+\n$/);
  await joiner.succeed('device', 'join', ticket.trim(), '--name', name);
  await joiner.succeed('mesh', 'sync');
  return ticket.trim();
}

function importText(stack, name, text, ...options) {
  writeFileSync(join(stack.scratch, name), text);
  return stack.succeed('import', join(stack.scratch, name), '--timezone', 'UTC', ...options);
}

function filesHolding(folder, text) {
  const forms = [text, Buffer.from(text).toString('hex'), ...base64Forms(text)];
  return globSync('**', { cwd: folder }).filter((name) => {
    if (!statSync(join(folder, name), { throwIfNoEntry: false })?.isFile()) return false;
    const bytes = readFileSync(join(folder, name));
    return forms.some((form) => bytes.includes(form));
  });
}

/** What base64 makes of the text at each of its three alignments. */
function base64Forms(text) {
  return [0, 1, 2].map((skip) => Buffer.from(text.slice(skip)).toString('base64').slice(0, -4));
}

const statement = (...payees) =>
  `Date,Description,Amount\n${payees.map((payee, day) => `2026-01-1${day},${payee},-4.5${day}\n`).join('')}`;

test('three stacks', async (t) => {
  const [a, b, c] = await Promise.all([startStack(t), startStack(t), startStack(t)]);
  const [idA, idB, idC] = await Promise.all([a, b, c].map(idOf));

  await t.test('end with the same tables, though two of them never meet', async () => {
    await Promise.all([
      importText(a, 'export.xml', wrap([steps('Watch', '01 08:00', '01 09:00', 3000)])),
      importText(b, 'bank.csv', statement('Bakery', 'Pharmacy'), '--currency', 'EUR'),
      importText(
        c,
        'export.xml',
        wrap([steps('Watch', '02 08:00', '02 09:00', 500), steps('Watch', '01 15:00', '01 16:00', 4000)]),
      ),
    ]);
    await c.succeed('journal', 'add', 'Written on the third');
    await pairStacks(b, a, 'first');
    await a.succeed('down');
    await pairStacks(b, c, 'third');
    await c.succeed('down');
    await up(a);
    const { peers } = await json(a, 'mesh', 'sync');
    assert.equal(peers.find(({ id }) => id === idC).lastSyncedAt, null);

    const tables = await canonicalTables(a);
    const [daily, , transactions, journal] = tables;
    // Each of the two imported half of the first day.
    assert.deepEqual(
      daily.map(({ value }) => value),
      [7000, 500],
    );
    assert.equal(daily[1].source_device, idC);
    assert.deepEqual(
      transactions.map(({ source_device }) => source_device),
      [idB, idB],
    );
    assert.deepEqual(
      journal.map(({ source_device }) => source_device),
      [idC],
    );
    await a.succeed('down');
    await up(c);
    for (const stack of [c, b]) {
      await stack.succeed('mesh', 'sync');
      assert.deepEqual(await canonicalTables(stack), tables);
      await stack.succeed('log', 'verify');
    }
  });

  await t.test(
    'count a file imported on two of them once, and list and resolve edits made apart',
    async () => {
      await b.succeed('mood', 'set', '2', '--date', '2026-01-05');
      await importText(b, 'more.csv', statement('Bakery', 'Pharmacy', 'Cinema'), '--currency', 'EUR');
      await Promise.all([b.succeed('down'), c.succeed('down')]);
      await up(a);
      await a.succeed('mood', 'set', '5', '--date', '2026-01-05');
      await importText(a, 'same.csv', statement('Bakery', 'Pharmacy', 'Cinema'), '--currency', 'EUR');
      await Promise.all([up(b), up(c)]);
      for (const stack of [a, b]) await stack.succeed('mesh', 'sync');
      assert.equal((await b.query('FROM metrics.transactions')).length, 3);

      const conflicts = await json(b, 'conflicts');
      assert.deepEqual(await json(a, 'conflicts'), conflicts);
      assert.deepEqual(
        conflicts.map(({ versions }) => versions.map(({ device, row }) => [device, row.value])),
        [
          [
            [idA, 5],
            [idB, 2],
          ],
        ],
      );
      await a.succeed('conflicts', 'resolve', conflicts[0].id, '--keep', '2');
      await eventually(
        async () =>
          (await json(c, 'conflicts')).length === 0 &&
          (await c.query("FROM metrics.daily WHERE metric = 'mood' AND value = 2")).length === 1,
      );
    },
  );

  await t.test('all forget a row, and keep their chains whole', async () => {
    const forget = ['forget', 'bank-csv', '--containing', 'pharmacy'];
    for (const stack of [a, b, c]) assert.notDeepEqual(filesHolding(join(stack.home, 'log'), 'Pharmacy'), []);
    assert.match((await a.run(...forget)).stderr, /--yes/);
    await a.succeed(...forget, '--yes');
    await importText(b, 'bank.csv', statement('Bakery', 'Pharmacy'), '--currency', 'EUR');
    for (const stack of [a, b, c, a, b]) await stack.succeed('mesh', 'sync');
    for (const stack of [a, b, c]) {
      const payees = await stack.query('SELECT payee FROM metrics.transactions ORDER BY date');
      assert.deepEqual(payees, [{ payee: 'Bakery' }, { payee: 'Cinema' }]);
      assert.deepEqual(filesHolding(stack.home, 'Pharmacy'), []);
      await stack.succeed('log', 'verify');
    }
  });

  await t.test("refuse a revoked one's later events, also from a member that took them", async () => {
    await Promise.all([b.succeed('down'), c.succeed('down')]);
    assert.match((await a.run('device', 'revoke', idC)).stderr, /--yes/);
    await a.succeed('device', 'revoke', idC, '--yes');
    await a.succeed('down');
    await Promise.all([up(b), up(c)]);
    await c.succeed('journal', 'add', 'Too late');
    await b.succeed('mesh', 'sync');
    const entries = async (stack) =>
      (await stack.query('FROM metrics.journal ORDER BY text')).map(({ text }) => text);
    assert.deepEqual(await entries(b), ['Too late', 'Written on the third']);

    await up(a);
    await a.succeed('journal', 'add', 'Private');
    for (const stack of [a, b, c]) await stack.succeed('mesh', 'sync');
    for (const stack of [a, b]) assert.deepEqual(await entries(stack), ['Private', 'Written on the third']);
    assert.deepEqual(await entries(c), ['Too late', 'Written on the third']);
  });

  await t.test('take back one that is restored from the middle of an import, with no fork', async () => {
    await c.succeed('down');
    const [file, passphrase] = [join(a.scratch, 'shenas.age'), 'a long enough passphrase'];
    const florist = (stack, table) => stack.query(`FROM ${table} t WHERE t::VARCHAR LIKE '%Florist%'`);
    // With `transforms` held still, the import stays between its raw rows and its canonical ones.
    const { pid } = (await a.status()).services.find(({ name }) => name === 'transforms');
    process.kill(pid, 'SIGSTOP');
    const importing = importText(a, 'late.csv', statement('Florist'), '--currency', 'EUR');
    try {
      await eventually(async () => (await florist(a, 'raw.bank_csv_transactions')).length > 0);
      assert.deepEqual(await florist(a, 'metrics.transactions'), []);
      await backUp(homeAt(a.home), file, { passphrase, signal: t.signal, workFactor: 4 });
    } finally {
      process.kill(pid, 'SIGCONT');
    }
    await importing;
    await a.succeed('journal', 'add', 'After the backup');
    await a.succeed('mesh', 'sync');
    await Promise.all([a.succeed('down'), b.succeed('down')]);

    const restored = createDevice(t);
    const restore = (typed) =>
      launch(restored.home, ['restore', file, '--passphrase-file', '-'], {}, typed).finished;
    assert.match((await restored.run('restore', file)).stderr, /--passphrase-file/);
    assert.match((await restore('another\n')).stderr, /passphrase does not open/);
    assert.equal(existsSync(restored.home), false);
    assert.match((await restore(`${passphrase}\n`)).stdout, /^Restored/);
    await up(restored);
    await eventually(async () => (await florist(restored, 'metrics.transactions')).length === 1);
    // Before it has heard what the old device went on to write, which is when a fork would come about.
    await restored.succeed('journal', 'add', 'After the restore');
    await up(b);
    for (const stack of [restored, b, restored]) await stack.succeed('mesh', 'sync');
    for (const stack of [restored, b]) {
      assert.equal((await stack.query("FROM metrics.journal WHERE text LIKE 'After the %'")).length, 2);
      assert.deepEqual(await onBus(stack.home, (bus) => bus.call('event-log.forks', {})), []);
      await stack.succeed('log', 'verify');
    }
    assert.deepEqual(await canonicalTables(restored), await canonicalTables(b));
    assert.equal(await idOf(restored), idA);

    const exported = await json(restored, 'export', join(restored.scratch, 'tables'), '--format', 'csv');
    const journal = exported.find(({ table }) => table === 'metrics.journal');
    assert.match(readFileSync(journal.file, 'utf8'), /After the backup/);
  });
});

const cannotCapture =
  spawnSync('tcpdump', ['-i', 'lo', '-L']).status !== 0 && !process.env.SHENAS_REQUIRE_NAT_LAB;

test(
  'neither the coordinator nor the wire shows a row',
  { skip: cannotCapture && 'needs tcpdump, as root' },
  async (t) => {
    const [coordinator, a, b] = await Promise.all([startCoordinator(t), startStack(t), startStack(t)]);
    await a.succeed('coordinator', 'use', coordinator.url);
    await pairStacks(a, b, 'second');

    const meshPorts = [a, b].map(
      ({ home }) => JSON.parse(readFileSync(join(home, 'state', 'mesh.json'), 'utf8')).port,
    );
    const ports = [new URL(coordinator.url).port, busPortOf(coordinator.folder), ...meshPorts];
    const filter = ports.map((port) => `port ${port}`).join(' or ');
    const capture = join(a.scratch, 'capture', 'wire.pcap');
    mkdirSync(dirname(capture));
    const tcpdump = spawn('tcpdump', [
      '-i',
      'lo',
      '-U',
      '--immediate-mode',
      '-B',
      '65536',
      '-Z',
      'root',
      '-w',
      capture,
      filter,
    ]);
    t.after(() => tcpdump.kill());
    await once(tcpdump.stderr, 'data');

    const marker = 'Marker7f3aQx91ZkWv';
    const texts = async () => (await b.query('FROM metrics.journal ORDER BY text')).map(({ text }) => text);
    await a.succeed('journal', 'add', `${marker} direct`);
    assert.equal((await json(b, 'mesh', 'sync')).peers[0].path, 'local');
    await b.succeed('down');
    await a.succeed('journal', 'add', `${marker} relayed`);
    assert.equal((await json(a, 'mesh', 'sync')).peers[0].path, 'relay');
    await a.succeed('down');
    assert.ok((await countLetters(coordinator)).bytes > 1000);
    assert.deepEqual(filesHolding(coordinator.home, marker), []);

    await up(b);
    await b.succeed('mesh', 'sync');
    assert.deepEqual(await texts(), [`${marker} direct`, `${marker} relayed`]);
    await up(a);
    await eventually(async () => (await countLetters(coordinator)).messages === 0, 'empty mailboxes');
    tcpdump.kill();
    await once(tcpdump, 'exit');

    // The same search finds what is there.
    assert.notDeepEqual(filesHolding(join(b.home, 'log'), marker), []);
    assert.notDeepEqual(filesHolding(dirname(capture), await idOf(a)), []);
    assert.notEqual(
      spawnSync('tcpdump', ['-nr', capture, '-c', '1', 'udp'], { encoding: 'utf8' }).stdout,
      '',
    );
    for (const secret of [marker, 'canonical.journal']) {
      assert.deepEqual(filesHolding(dirname(capture), secret), []);
      assert.deepEqual(filesHolding(coordinator.home, secret), []);
    }
  },
);
