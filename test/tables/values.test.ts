import assert from 'node:assert/strict';
import { test } from 'node:test';
import { addDecimals, dateReader, decimalReader, likelyCurrency } from '@shenas/sdk/tables';
import fc from 'fast-check';

const column = (texts) => texts.map((text, index) => ({ text, line: index + 1 }));
const dates = (texts, options) => column(texts).map(dateReader(column(texts), options));
const decimals = (...texts) => column(texts).map(decimalReader(column(texts)));

test('dates that name their order', () => {
  for (const written of [
    '2025-03-04',
    '2025/3/4',
    '20250304',
    '2025-03-04T23:30:00-08:00',
    '04-Mar-25',
    '4MAR2025',
    'March 4th, 2025',
    'Tue, 4 Mar 2025',
    'Mar 4, 2025, 12:40:57 PM',
    '4. März 2025',
    '4 de marzo de 2025',
    '4 mrt. 2025',
  ]) {
    assert.deepEqual(dates([written]), ['2025-03-04'], written);
  }
});

test('one date settles the order for the whole file', () => {
  assert.deepEqual(dates(['03/04/2025', '13/04/2025']), ['2025-04-03', '2025-04-13']);
  assert.deepEqual(dates(["3/ 4'25", '3/13/25 9:05']), ['2025-03-04', '2025-03-13']);
  assert.deepEqual(dates(['03.04.2025']), ['2025-04-03']);
  assert.deepEqual(dates(['03/04/2025'], { dateOrder: 'mdy' }), ['2025-03-04']);
});

test('doubtful, mixed and impossible dates are errors', () => {
  assert.throws(() => dates(['03/04/2025']), { option: 'dateOrder', message: /--date-order/ });
  assert.throws(() => dates(['13/04/2025', '04/13/2025']), /line 1 has the day first.*line 2/);
  assert.throws(() => dates(['25-04-14', '25-04-16']), /may start with the year/);
  assert.throws(() => dates(['2025-02-30']), /Line 1: "2025-02-30" is not a date/);
});

test('ways to write a negative amount', () => {
  for (const written of [
    '-1,234.50',
    '(1,234.50)',
    '$(1234.5)',
    '1.234,50-',
    '1234.50 DR',
    '−1 234,50 €',
    "CHF -1'234.50",
    '-£1,234.50',
    'R$ -1.234,50',
    '-1234.50000',
    '-1 234,50 kr.',
    '-1234.49999999999999',
  ]) {
    assert.deepEqual(decimals(written), ['-1234.5'], written);
  }
});

test('the column decides what a mark means', () => {
  assert.deepEqual(decimals('1.234', '5,10'), ['1234', '5.1']);
  assert.deepEqual(decimals('1.234', '.5'), ['1.234', '0.5']);
  assert.throws(() => decimals('1.234'), /decimal mark or a thousands mark/);
  assert.throws(() => decimals('1.20', '5,10'), /decimal point.*decimal comma/);
});

test('what is not a number is never read as one', () => {
  for (const written of [
    '',
    'n/a',
    '1.2E+3',
    '12.3.4',
    '1 2',
    '--5',
    '5 km',
    '(5',
    '+5-',
    '1,23,4.00',
    '5%',
  ]) {
    assert.throws(() => decimals(written), /is not a number/, written);
  }
});

test('amounts survive the formats of many countries exactly', () => {
  const locale = fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'nl-NL', 'sv-SE', 'pt-BR');
  fc.assert(
    fc.property(
      fc.bigInt(-(10n ** 17n), 10n ** 17n),
      fc.integer({ min: 1, max: 9 }),
      locale,
      (whole, cents, name) => {
        const exact = `${whole}.0${cents}`;
        const format = new Intl.NumberFormat(name, {
          style: 'currency',
          currency: 'EUR',
          currencySign: 'accounting',
        });
        assert.deepEqual(decimals(format.format(exact)), [exact]);
      },
    ),
    { seed: 1 },
  );
  assert.equal(addDecimals('0.1', '-0.3'), '-0.2');
});

test('the default currency follows the time zone and the sign', () => {
  assert.equal(likelyCurrency('Europe/Vienna'), 'EUR');
  assert.equal(likelyCurrency('Europe/Vienna', '$'), 'USD');
  assert.equal(likelyCurrency('America/Toronto', '$'), 'CAD');
});

test("no language's name of a month is taken for another month", () => {
  for (const language of 'ru tr ro hu en de fr es it pt nl sv da nb pl fi cs'.split(' ')) {
    for (const month of ['long', 'short']) {
      const format = new Intl.DateTimeFormat(language, {
        day: 'numeric',
        month,
        year: 'numeric',
        timeZone: 'UTC',
      });
      const days = Array.from({ length: 12 }, (_, index) => new Date(Date.UTC(2025, index, 14)));
      const cells = days.map((day) => ({ line: 1, text: format.format(day) }));
      assert.deepEqual(
        cells.map(dateReader(cells)),
        days.map((day) => day.toISOString().slice(0, 10)),
      );
    }
  }
});
