/** Reads real exports and their right answers from ../shared/samples, beside the checkout. Skipped without it. */
import assert from 'node:assert/strict';
import { existsSync, globSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { zipOf } from '../ingestion/fixtures.ts';
import { serveGarmin } from '../support/garmin-stand-in.ts';
import { openImporter, unpackBuiltIns } from '../support/importer.ts';
import { startStack } from '../support/stack.ts';
import { answers, checkByKind, samples } from './sample-answers.ts';

const isReply = ([file]) => dirname(file) === 'garmin-api';
const replies = Object.entries(answers).filter(isReply);
const cases = Object.entries(answers).filter((entry) => !isReply(entry));
const zones = ['Pacific/Auckland', 'America/Los_Angeles'];

/** A name that tells nothing. But Fitbit writes steps and distance alike, and a note's name is its only date. */
const nameOf = (file) => (/fitbit\/steps-|^obsidian/.test(file) ? basename(file) : 'file');

/** Syncs with a Garmin that has this one reply, two days after its date. */
async function syncReply(t, device, file) {
  const reply = JSON.parse(readFileSync(join(samples, file), 'utf8'));
  const date = (reply.dailySleepDTO ?? reply.hrvSummary ?? reply).calendarDate ?? '2026-01-12';
  t.mock.timers.enable({ apis: ['Date'], now: Date.parse(date) + 2 * 86_400_000 });
  const garmin = await serveGarmin(t, {
    days: { [date]: 'totalSteps' in reply ? reply : {} },
    nights: { [date]: reply.dailySleepDTO },
    hrv: { [date]: reply.hrvSummary },
    activities: Array.isArray(reply) ? reply : [],
  });
  const settings = { url: garmin.url, since: date };
  await device.sync('garmin', { credentials: garmin.issue(), settings, fetch: (request) => fetch(request) });
}

function optionsOf([flag, value, ...rest] = []) {
  if (!flag) return {};
  return {
    [flag.slice(2).replace(/-(\w)/g, (_, letter) => letter.toUpperCase())]: value,
    ...optionsOf(rest),
  };
}

describe('the shared samples', { skip: !existsSync(samples) && '../shared/samples is not there' }, () => {
  let stack, builtIns;
  before(async () => {
    // Starting it also builds the plugins.
    stack = await startStack();
    builtIns = await unpackBuiltIns(join(stack.scratch, 'plugins'));
  });
  after(() => stack?.stop());

  test('every file has an answer', () => {
    const unanswered = globSync('*/**/*.*', { cwd: samples }).filter((file) => !(file in answers));
    assert.deepEqual(unanswered, []);
  });

  test('dates that settle no order stop the import, which names the flag', async () => {
    const { code, stderr } = await stack.run('import', join(samples, 'made/unsettled-dates.csv'));
    assert.notEqual(code, 0);
    assert.match(stderr, /--date-order/);
  });

  test('one zip of them all, with a photo of Day One, goes through the sandbox and the services', async () => {
    const files = Object.fromEntries(cases.map(([file]) => [file, readFileSync(join(samples, file))]));
    files['dayone/photos/6b73e9bd86a91d3a7ead09268b0fb266.jpeg'] = Buffer.from('ffd8ffe000104a464946', 'hex');
    const zip = join(stack.scratch, 'everything');
    writeFileSync(zip, await zipOf(files));
    await stack.succeed('import', zip, '--date-order', 'dmy', '--distance-unit', 'km');

    const ofKind = (wanted) => cases.map(([, answer]) => answer).filter(({ kind }) => kind === wanted);
    const total = (kind, field) => ofKind(kind).reduce((sum, answer) => sum + Number(answer[field]), 0);
    const sql = `SELECT
      (SELECT count(*)::INT FROM metrics.transactions_all) AS transactions,
      (SELECT sum(amount)::DECIMAL(18, 2) FROM metrics.transactions_all) AS sum,
      (SELECT count(*)::INT FROM metrics.journal) AS journal,
      (SELECT string_agg(strftime(start_at, '%Y-%m-%dT%H:%M:%SZ')) FROM metrics.workouts_all) AS starts,
      (SELECT string_agg(concat(date, ' ', metric)) FROM metrics.daily) AS days`;
    const [{ starts, days, ...found }] = JSON.parse(await stack.succeed('query', sql, '--format', 'json'));
    assert.deepEqual(found, {
      transactions: total('transactions', 'count'),
      sum: total('transactions', 'sum').toFixed(2),
      journal: total('journal', 'count'),
    });
    for (const { start_utc } of ofKind('workouts'))
      if (start_utc) assert.ok(starts.includes(start_utc), start_utc);
    // Those with arguments have their answer in another time zone.
    for (const answer of ofKind('daily').filter(({ args }) => !args)) {
      for (const [date, metrics] of Object.entries(answer.days))
        for (const metric of Object.keys(metrics))
          assert.ok(days.includes(`${date} ${metric}`), `${date} ${metric}`);
    }
  });

  for (const zone of zones) {
    test(`each gives its answer in ${zone}`, async (t) => {
      // The system's zone too, for a pipe that would use it by mistake.
      process.env.TZ = zone;
      const device = await openImporter(t, builtIns, zone);
      t.afterEach(() => device.empty());

      for (const [file, answer] of cases) {
        await t.test(file, async () => {
          const load = () =>
            device.import(join(samples, file), { name: nameOf(file), ...optionsOf(answer.args) });
          assert.equal((await load()).length, 1);
          await checkByKind[answer.kind](answer, device.query);
          if (zone !== zones[0]) return;
          const events = device.events();
          await load();
          assert.equal(device.events(), events, 'a second import appends no event');
        });
      }

      for (const [file, answer] of replies) {
        await t.test(file, async (reply) => {
          await syncReply(reply, device, file);
          await checkByKind[answer.kind](answer, device.query);
        });
      }

      await t.test('a vault with the sample note', async () => {
        const file = 'obsidian/2021-01-02.md';
        await device.sync('obsidian', { folders: { vault: { [file]: readFileSync(join(samples, file)) } } });
        await checkByKind.journal(answers[file], device.query);
      });

      await t.test('two parts of one day give its total and not their sum', async () => {
        const parts = ['fit-monitoring/68484110985.fit', 'fit-monitoring/68520539240.fit'];
        for (const file of zone === zones[0] ? parts : parts.toReversed())
          await device.import(join(samples, file));
        await checkByKind.daily(answers[parts[1]], device.query);
      });

      await t.test('the GPX and the TCX of one run are one workout', async () => {
        for (const file of ['gpx/garmin-connect-run.gpx', 'tcx/garmin-fr220-run.tcx'])
          await device.import(join(samples, file));
        assert.equal((await device.query('FROM metrics.workouts')).length, 1);
      });
    });
  }
});
