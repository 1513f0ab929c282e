import { type Day, Dice } from './days.ts';

const monthly = [
  { dayOfMonth: 1, payee: 'Lettings', category: 'Housing', amount: -980, inWinter: 0 },
  { dayOfMonth: 3, payee: 'Transit Pass', category: 'Transport', amount: -58, inWinter: 0 },
  { dayOfMonth: 6, payee: 'Energy', category: 'Utilities', amount: -85, inWinter: -35 },
  { dayOfMonth: 12, payee: 'Telecom', category: 'Utilities', amount: -39.9, inWinter: 0 },
  { dayOfMonth: 17, payee: 'Streaming', category: 'Leisure', amount: -12.99, inWinter: 0 },
  { dayOfMonth: 25, payee: 'Employer', category: 'Salary', amount: 2850, inWinter: 0 },
];

/** The chance of a purchase on a workday and on a weekend day, and the range of its price. */
const occasional = [
  { payee: 'Grocer', category: 'Groceries', workday: 0.3, weekend: 0.55, low: 9, high: 68 },
  { payee: 'Bakery', category: 'Groceries', workday: 0.1, weekend: 0.5, low: 3, high: 11 },
  { payee: 'Coffee Bar', category: 'Eating out', workday: 0.5, weekend: 0.2, low: 3, high: 7 },
  { payee: 'Trattoria', category: 'Eating out', workday: 0.07, weekend: 0.3, low: 22, high: 74 },
  { payee: 'Cinema', category: 'Leisure', workday: 0.02, weekend: 0.12, low: 11, high: 29 },
  { payee: 'Outfitters', category: 'Shopping', workday: 0.03, weekend: 0.15, low: 18, high: 160 },
  { payee: 'Pharmacy', category: 'Health', workday: 0.04, weekend: 0.02, low: 5, high: 32 },
  { payee: 'Railways', category: 'Transport', workday: 0.02, weekend: 0.06, low: 24, high: 190 },
];

export function bankStatement(days: Day[]): string {
  return ['Date,Description,Category,Amount,Currency', ...days.flatMap(linesOf), ''].join('\n');
}

function linesOf(day: Day): string[] {
  const dice = new Dice(day, 'money');
  const bills = monthly
    .filter(({ dayOfMonth }) => dayOfMonth === Number(day.date.slice(8)))
    .map((bill) => ({ ...bill, amount: bill.amount - bill.inWinter * day.summer }));
  const purchases = occasional
    .filter(({ workday, weekend }) => dice.chance(day.isWeekend ? weekend : workday))
    .map((shop) => ({ ...shop, amount: -dice.between(shop.low, shop.high) }));
  return [...bills, ...purchases].map(
    ({ payee, category, amount }) => `${day.date},Demo ${payee},${category},${amount.toFixed(2)},EUR`,
  );
}
