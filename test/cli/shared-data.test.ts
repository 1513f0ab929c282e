import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { conflictToLines, describeConflict } from '../../cli/commands/conflicts.ts';
import { previewToLines } from '../../cli/commands/forget.ts';
import { createDevice } from '../support/stack.ts';

const hostile = '\x1b[2J\x9b31m\u202e\nforged';
const unsafe = /[^\P{Cc}\n]|\u202e/u;
const writtenAt = '2026-01-02T03:04:05.000Z';

function conflictOf(...rows) {
  const versions = rows.map((row, index) => ({ device: 'ab'[index].repeat(32), writtenAt, row }));
  const conflict = { id: 'c1', table: 'canonical.journal', key: { id: 'e1' }, versions };
  return describeConflict(conflict, new Map([['a'.repeat(32), 'laptop']]));
}

test('a conflict shows only the fields that differ, and who wrote each value', () => {
  const shared = { id: 'e1', mood: 3, tags: ['a'] };
  assert.deepEqual(conflictToLines(conflictOf({ ...shared, text: 'null' }, { ...shared, text: null })), [
    'Conflict c1 in canonical.journal, id = "e1"',
    `  1. laptop (aaaaaaaa), ${writtenAt}, in use`,
    '     text: "null"',
    `  2. unknown device (bbbbbbbb), ${writtenAt}`,
    '     text: null',
    '',
  ]);
  assert.deepEqual(conflictOf(null, { ...shared, text: null }).fields, ['mood', 'tags']);
});

test("another device's text reaches the terminal escaped, and JSON still parses to it", () => {
  const printedBy = (module, call) => {
    const script = `await (await import('${import.meta.resolve(`../../cli/${module}.ts`)}')).${call};`;
    return execFileSync(process.execPath, ['--input-type=module', '-e', script], { encoding: 'utf8' });
  };
  const lines = [
    ...conflictToLines(conflictOf({ [hostile]: hostile }, null)),
    ...previewToLines({ tables: [{ table: 'raw.a', rows: 2, sample: [{ [hostile]: hostile }] }] }),
  ];
  const text = printedBy('lines', `printLines(${JSON.stringify(lines)})`);
  assert.doesNotMatch(text, unsafe);
  assert.doesNotMatch(text, /^forged/m);

  const json = printedBy('output', `printJson(${JSON.stringify([hostile])})`);
  assert.doesNotMatch(json, unsafe);
  assert.deepEqual(JSON.parse(json), [hostile]);
});

test('an empty or doubtful argument is refused before anything is touched', async (t) => {
  const { run } = createDevice(t);
  for (const [args, message] of [
    [['forget', 'manual', '--table', 'journal', '--where', '', '--yes'], /--where is empty/],
    [['conflicts', 'resolve', '', '--keep', '1'], /either an id/],
    [['conflicts', 'resolve', 'c1', '--all', '--json'], /either an id/],
    [['device', 'join', '-'], /ticket is empty/],
    [['coordinator', 'use', 'http://127.0.0.1:1', '--none'], /not both/],
  ]) {
    const { code, stdout, stderr } = await run(...args);
    assert.deepEqual([code, stdout], [1, '']);
    assert.match(stderr, message);
  }
});
