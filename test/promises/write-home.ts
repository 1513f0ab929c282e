/**
 * Adds a small home, as this checkout writes it, to `homes/` under the given name. Run it when a stored format has
 * changed; a home that is there is never written again. The dashboard's plugins and the models are left out for their size.
 */
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { create } from 'tar';
import { startStack } from '../support/stack.ts';

const path = join(import.meta.dirname, 'homes', process.argv[2]);
if (existsSync(`${path}.tgz`)) throw new Error(`${path}.tgz is there already. Give another name.`);
const files = {
  'statement.csv':
    'Date,Description,Amount,Currency\n2025-03-14,Tram,-2.90,EUR\n2025-03-14,Tram,-2.90,EUR\n2025-03-15,Café <Nord>,-7.40,EUR\n',
  'habits.csv': 'Date,Pages read\n2025-03-14,12\n2025-03-15,30\n',
};
const keptKinds = ['schema', 'pipe'];

const stack = await startStack();
try {
  for (const [name, text] of Object.entries(files)) {
    writeFileSync(join(stack.scratch, name), text);
    await stack.succeed('import', join(stack.scratch, name));
  }
  const call = (action, params) => stack.succeed('call', `ingestion.${action}`, JSON.stringify(params));
  await call('addJournalEntry', {
    date: '2025-03-14',
    text: 'First frost',
    mood: 4,
    tags: ['cold'],
    via: 'Phone',
    once: crypto.randomUUID(),
  });
  await call('setPin', { id: crypto.randomUUID(), title: 'Pages', sql: 'FROM metrics.daily' });
  await stack.succeed('rule', 'add', 'Tram', 'Transport');
  await stack.succeed('correct', 'daily', '2025-03-15/pages_read', '--value', '31');
  const token = (await stack.succeed('token', 'create', 'notebook', '--read-only')).trim();

  const raw = await stack.query(
    "SELECT 'raw.' || table_name AS name FROM information_schema.tables WHERE table_schema = 'raw'",
  );
  const names = [
    ...raw.map(({ name }) => name),
    'metrics.daily',
    'metrics.transactions',
    'metrics.journal',
    'config.pinned_queries',
  ];
  const tables = {};
  for (const name of names) tables[name] = await stack.query(`FROM ${name} ORDER BY ALL`);
  await stack.succeed('down');

  const defaults = join(stack.home, 'state', 'default-plugins.json');
  const record = JSON.parse(readFileSync(defaults, 'utf8'));
  writeFileSync(
    defaults,
    JSON.stringify({ ...record, added: record.added.filter(({ kind }) => keptKinds.includes(kind)) }),
  );
  rmSync(join(stack.home, 'state', 'gateway-port.json'));
  mkdirSync(join(path, '..'), { recursive: true });
  const kept = ['log', 'secrets', 'state', 'shenas.duckdb', ...keptKinds.map((kind) => `plugins/${kind}`)];
  await create({ file: `${path}.tgz`, gzip: { level: 9 }, cwd: stack.home, portable: true }, kept);
  writeFileSync(`${path}.json`, `${JSON.stringify({ files, token, tables }, null, 2)}\n`);
} finally {
  await stack.stop();
}
