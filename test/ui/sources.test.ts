import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { withoutCommands } from '../../lib/sdk/browser/advice.ts';
import { formatAge, formatWait } from '../../lib/sdk/browser/instants.ts';
import { withRaised } from '../../plugins/component/sources/reorder.ts';
import { permissionsToLines } from '../../plugins/component/sources/text.ts';
import { orImport } from '../../plugins/pipe/garmin/service.ts';
import { verdictOn } from '../../services/ingestion/schedule/live-status.ts';
import { fileStatus } from '../../services/ingestion/status/file-status.ts';
import { budgetSpent } from '../../services/learner/ledger.ts';
import { newTicketCure } from '../../services/mesh/pairing/ticket.ts';
import { toStopped } from '../../services/plugin-manager/standing.ts';

const nowMs = Date.parse('2026-06-01T12:00:00Z');

test("a source's advice names no command that the page has a control for", () => {
  const pipe = { name: 'walks', title: 'Walks', schedule: { minutes: 60, leastMinutes: 1 } };
  const live = (record) => verdictOn({ pipe, record: { runs: [], lastSuccessAt: null, ...record } }, nowMs);
  const files = (newestDate) => fileStatus(pipe, { imports: [], newestDate, nowMs });
  const verdicts = [live({ needsSignIn: true }), live({ choice: 'off' }), files(null), files('2020-01-02')];
  assert.deepEqual(
    verdicts.map(({ advice }) => withoutCommands(advice)),
    [
      'The source refused the credentials. Sign in.',
      'It has not synced yet. Sync it now, or give it a schedule.',
      'Nothing is imported. Import an export.',
      'Nothing has come in since 2020-01-02. Import a newer export. If there will be none, remove the source: the data stays.',
    ],
  );
});

test('the cures of other services become words too, and a flag becomes its option', () => {
  const stopped = (more) => toStopped({ kind: 'theme', name: 'pink', ...more }).problem;
  const cures = [
    newTicketCure,
    orImport,
    budgetSpent(8).message,
    stopped({ fault: 'A file has changed.' }),
    stopped({ receipt: { origin: 'built-in' } }),
    'Pass --durations h:mm or --durations m:ss, or put (h:mm) or (m:ss) in the heading',
    'The file names SEK, which was kept despite --currency.',
  ];
  assert.deepEqual(cures.map(withoutCommands), [
    'Make a new one on the other device.',
    "import Garmin's account export",
    'Another round would pass the yearly budget of epsilon 8. Rounds resume as old ones pass a year, or if you raise the budget.',
    'A file has changed. Repair it on the Plugins page.',
    'This build of shenas does not hold it. Remove the theme pink.',
    'Choose h:mm or m:ss, or put (h:mm) or (m:ss) in the heading',
    'The file names SEK, which was kept despite the option “currency”.',
  ]);
});

test('a command with no control, and a file named like a flag, stay as they are', () => {
  for (const text of ['Run `shenasctl up`.', 'my --account.csv is empty', 'a--currency b'])
    assert.equal(withoutCommands(text), text);
});

test('raising a source swaps it with the one above, and moves no other', () => {
  const usualOrders = [
    ['garmin', 'fit', 'strava', 'gpx'],
    ['camt', 'ofx', 'qif'],
  ];
  const ordersWith = (chosen) =>
    usualOrders.map((usual) => [...new Set([...chosen.filter((one) => usual.includes(one)), ...usual])]);
  const move = fc.tuple(fc.nat(1), fc.nat(2));
  const property = fc.property(fc.array(move), (moves) => {
    let chosen = [];
    for (const [group, place] of moves) {
      const expected = ordersWith(chosen);
      const before = expected[group];
      chosen = withRaised(chosen, before, before[place]);
      if (place > 0) expected[group] = before.toSpliced(place - 1, 2, before[place], before[place - 1]);
      assert.deepEqual(ordersWith(chosen), expected);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('permissions of one sort share a line, and none is lost', () => {
  const permissions = ['network: a.example', 'runs unconfined', 'network: 127.0.0.1:80', 'writes: daily'];
  assert.deepEqual(permissionsToLines(permissions), [
    'network: a.example, 127.0.0.1:80',
    'runs unconfined',
    'writes: daily',
  ]);
});

test('a clock that is a little off gives no negative age or wait', () => {
  assert.equal(formatAge('2026-06-01T12:05:00Z', nowMs), 'just now');
  assert.equal(formatAge('2026-05-30T00:00:00Z', nowMs), '2 days ago');
  assert.equal(formatWait('2026-06-01T11:55:00Z', nowMs), 'shortly');
  assert.equal(formatWait('2026-06-01T12:59:50Z', nowMs), 'in 1 hour');
  assert.equal(formatWait('2026-06-01T14:59:50Z', nowMs), 'in 3 hours');
});
