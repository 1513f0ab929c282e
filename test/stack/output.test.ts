import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseLogLine } from '../../lib/log-lines.ts';
import { renderTable } from '../../cli/table.ts';

test('a table aligns numbers right and shows NULL', () => {
  const rows = [
    { payee: 'Bakery', amount: '-3.50' },
    { payee: null, amount: '1200.00' },
  ];
  assert.equal(renderTable(rows), 'payee    amount\n------  -------\nBakery    -3.50\nNULL    1200.00\n');
});

test('no text in a table reaches the terminal as a control character', () => {
  const text = fc.string({ unit: 'binary-ascii' });
  const property = fc.property(text, text, (name, value) => {
    const lines = renderTable([{ [name]: value }]).split('\n');
    assert.equal(lines.length, 4);
    assert.doesNotMatch(lines.join(''), /\p{Cc}/u);
  });
  fc.assert(property, { seed: 1 });
});

test("log lines are read from a service, from nats-server and from a crash's text", () => {
  assert.equal(parseLogLine('store', '{"level":"fatal","msg":"No room"}').level, 'fatal');
  assert.equal(parseLogLine('nats', '[7] 2026/01/02 03:04:05.678901 [FTL] No port').msg, 'No port');
  assert.deepEqual(parseLogLine('store', '{ cut'), { service: 'store', level: 'text', msg: '{ cut' });
});
