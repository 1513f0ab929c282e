import assert from 'node:assert/strict';
import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { extract } from 'tar';
import { createDevice } from '../support/stack.ts';

const archives = globSync(join(import.meta.dirname, '..', 'promises', 'homes', '*.tgz'));
assert.ok(archives.length > 0);

for (const file of archives) {
  test(`the home ${basename(file)} opens whole, and takes its files again without doubling them`, async (t) => {
    const { files, token, tables } = JSON.parse(readFileSync(file.replace(/tgz$/, 'json'), 'utf8'));
    const device = createDevice(t);
    mkdirSync(device.home);
    await extract({ file, cwd: device.home });
    const [url] = (await device.succeed('up', '--port', '0')).match(/http:[^#\s]+(?=#)/);

    async function assertWhole() {
      for (const [name, rows] of Object.entries(tables)) {
        // A later release may add columns.
        const columns = Object.keys(rows[0]).map((column) => `"${column}"`);
        const body = JSON.stringify({ sql: `SELECT ${columns} FROM ${name} ORDER BY ALL`, format: 'json' });
        const response = await fetch(`${url}api/query`, {
          method: 'POST',
          headers: { authorization: `Bearer ${token}` },
          body,
        });
        assert.deepEqual(await response.json(), rows, name);
      }
    }

    await assertWhole();
    assert.equal(
      JSON.parse(await device.succeed('imports', 'list', '--json')).length,
      Object.keys(files).length,
    );
    for (const [name, text] of Object.entries(files)) writeFileSync(join(device.scratch, name), text);
    await device.succeed('import', ...Object.keys(files).map((name) => join(device.scratch, name)));
    await device.succeed('log', 'verify');
    await device.succeed('rebuild');
    await assertWhole();
  });
}
