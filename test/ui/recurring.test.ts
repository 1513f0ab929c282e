import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { addDays, weekdayOf } from '../../lib/sdk/browser/days.ts';
import { findRecurring, monthlyCost } from '../../plugins/component/money/find-recurring.ts';

const charge = (date, spent, payee = 'Shop', currency = 'EUR') => ({
  id: date + spent,
  date,
  spent,
  payee,
  currency,
});
const monthOf = (index, day) => new Date(Date.UTC(2024, index, day)).toISOString().slice(0, 10);
const monthly = (amounts, day = 5, ...rest) =>
  amounts.map((spent, index) => charge(monthOf(index, day), spent, ...rest));
const every = (days, count) =>
  Array.from({ length: count }, (_, index) => charge(addDays('2024-01-01', index * days), '9'));
const inOrder = (charges) => charges.toSorted((a, b) => a.date.localeCompare(b.date));
const find = (charges, latest = inOrder(charges).at(-1).date) => findRecurring(inOrder(charges), latest);
const brief = (charges) =>
  find(charges).map(({ rhythm, last }) => `${last.spent} ${last.currency} every ${rhythm.name}`);

test('each rhythm shows at its fewest charges, and not at one fewer', () => {
  const cases = [
    [7, 6, 'week'],
    [14, 5, '2 weeks'],
    [30, 3, 'month'],
    [61, 3, '2 months'],
    [91, 3, '3 months'],
    [365, 2, 'year'],
  ];
  for (const [days, least, name] of cases) {
    assert.deepEqual(brief(every(days, least)), [`9 EUR every ${name}`]);
    assert.deepEqual(brief(every(days, least - 1)), []);
  }
});

test('every four weeks is thirteen times a year, not twelve', () => {
  assert.equal(Math.round(12 * monthlyCost(find(every(28, 6))[0])), 13 * 9);
});

test('a monthly charge is found on any day, when weekends delay it and its text holds a reference', () => {
  for (let day = 1; day <= 28; day++) {
    const booked = monthly(Array(12).fill('9'), day).map(({ date }, index) =>
      charge(addDays(date, [0, 0, 0, 0, 0, 2, 1][weekdayOf(date)]), '9', `GYM*A${index}7 ${date}`),
    );
    assert.deepEqual(brief(booked), ['9 EUR every month'], `on day ${day}`);
  }
});

test('a missed month does not end it', () => {
  assert.deepEqual(brief(monthly(Array(8).fill('9')).toSpliced(3, 1)), ['9 EUR every month']);
});

test('a new price is told from a bill that varies', () => {
  const [raised, ...others] = find(monthly(['9', '9', '9', '9', '11', '11', '11', '11']));
  assert.deepEqual([raised.last.spent, raised.before, raised.varies, others], ['11', '9', false, []]);
  const [bill] = find(monthly(['80', '95', '90', '70']));
  assert.deepEqual([bill.before, bill.varies], [null, true]);
});

test('one payee may hold two subscriptions, one among purchases, or one in each currency', () => {
  const [six, eight] = [Array(6).fill('6'), Array(6).fill('8')];
  assert.deepEqual(brief([...monthly(six, 5), ...monthly(eight, 20)]), [
    '8 EUR every month',
    '6 EUR every month',
  ]);
  const purchases = every(11, 15).map((one, index) => ({ ...one, spent: String(20 + index * 7) }));
  assert.deepEqual(brief([...monthly(six), ...purchases]), ['6 EUR every month']);
  assert.deepEqual(brief([...monthly(six), ...monthly(six, 5, 'Shop', 'USD')]), [
    '6 EUR every month',
    '6 USD every month',
  ]);
});

test('it is due on a day that exists, and overdue only once the transactions go well past that', () => {
  const charges = ['2023-11-30', '2023-12-31', '2024-01-31'].map((date) => charge(date, '9'));
  assert.equal(find(charges)[0].due, '2024-02-29');
  assert.equal(find(charges, '2024-03-07')[0].isOverdue, false);
  assert.equal(find(charges, '2024-03-08')[0].isOverdue, true);
});

test('under 1% of shops visited at random pass for recurring', () => {
  const visit = fc.tuple(fc.nat(3 * 365), fc.constantFrom('3.5', '4', '4.5', '12', '30'));
  const shops = fc.sample(fc.noBias(fc.array(visit, { minLength: 2, maxLength: 40, size: 'max' })), {
    seed: 1,
    numRuns: 1000,
  });
  const mistaken = shops.filter(
    (visits) => find(visits.map(([day, spent]) => charge(addDays('2022-01-01', day), spent))).length > 0,
  );
  assert.ok(mistaken.length < 10, `${mistaken.length} of 1000`);
});
