import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { bankStatement } from '../../scripts/demo/bank-statement.ts';
import { yearsEnding } from '../../scripts/demo/days.ts';
import { healthExport } from '../../scripts/demo/health-export.ts';
import { launchBrowser } from '../support/browser.ts';
import { checkEveryPage } from '../support/every-page.ts';

const node = (script, args, env) =>
  promisify(execFile)(process.execPath, [resolve(import.meta.dirname, '../..', script), ...args], {
    env: { ...process.env, ...env },
  });

test('the demo fills its own home with a marked year, and a second run adds nothing', async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'demo-'));
  const env = { SHENAS_HOME: join(folder, 'own'), SHENAS_DEMO_HOME: join(folder, 'demo') };
  const shenasctl = (...args) => node('cli/shenasctl.cjs', args, { SHENAS_HOME: env.SHENAS_DEMO_HOME });
  const query = async (sql) => JSON.parse((await shenasctl('query', sql, '--format', 'json')).stdout);
  t.after(async () => {
    await shenasctl('down');
    rmSync(folder, { recursive: true });
  });

  const { stdout } = await node('scripts/demo.ts', [], env);
  assert.match(stdout, /http:\/\/127\.0\.0\.1:\d+\/#code=/);
  assert.match(stdout, /Stop the demo with: .* down/);
  assert.equal(existsSync(env.SHENAS_HOME), false);

  const [{ last }] = await query('SELECT max(date) AS last FROM metrics.daily');
  const summary = `SELECT
    (SELECT count(*)::INT FROM metrics.daily WHERE metric = 'steps' AND value BETWEEN 1000 AND 30000 AND date <= '${last}') AS days,
    (SELECT count(*)::INT FROM metrics.daily WHERE metric = 'asleep_min' AND date <= '${last}') AS nights,
    (SELECT count(*)::INT FROM metrics.workouts WHERE date <= '${last}') AS workouts,
    (SELECT count(*)::INT FROM metrics.transactions WHERE date <= '${last}') AS payments,
    (SELECT bool_and(payee LIKE 'Demo %' AND account LIKE 'Demo %' AND category <> '') FROM metrics.transactions) AS marked,
    (SELECT value FROM config.settings WHERE name = 'notice') AS notice`;
  const [first] = await query(summary);
  assert.equal(first.days, 365);
  assert.ok(first.nights > 300 && first.workouts > 80 && first.payments > 400, JSON.stringify(first));
  assert.equal(first.marked, true);
  assert.match(first.notice, /^Synthetic demo data/);

  await node('scripts/demo.ts', [], env);
  assert.deepEqual(await query(summary), [first]);

  await t.test(
    'with that data, every page is accessible, fits a phone and stays on this host',
    async (pages) => {
      const browser = await launchBrowser();
      pages.after(() => browser.close());
      const [{ id }] = await query('SELECT max(workout_id) AS id FROM metrics.workout_tracks');
      await checkEveryPage(browser, env.SHENAS_DEMO_HOME, [
        `#/workouts?id=${encodeURIComponent(id)}`,
        '#/money?view=recurring',
        '#/money?view=rules',
        `#/day?date=${last}&focus=metric:steps`,
        '#/explore?sql=FROM metrics.transactions',
      ]);
    },
  );
});

test("the demo refuses the person's own home and a folder with other files", async (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'demo-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const refusal = /Set SHENAS_DEMO_HOME to a new folder/;
  await assert.rejects(
    node('scripts/demo.ts', [], { SHENAS_HOME: folder, SHENAS_DEMO_HOME: folder }),
    refusal,
  );
  writeFileSync(join(folder, 'notes.txt'), '');
  await assert.rejects(node('scripts/demo.ts', [], { SHENAS_DEMO_HOME: folder }), refusal);
  assert.deepEqual(readdirSync(folder), ['notes.txt']);
});

test('a run on a later day writes the same data for the days in common', () => {
  const earlier = yearsEnding('2025-03-01').slice(10);
  const later = yearsEnding('2025-03-11').slice(0, -10);
  assert.equal(healthExport(earlier), healthExport(later));
  assert.equal(bankStatement(earlier), bankStatement(later));
});
