/** Finds the charges that come at a steady interval. docs/dashboard.md states the method in words. */
import { addDays, daysBetween, periodEnd } from '@shenas/sdk/browser';

export interface Charge {
  id: string;
  date: string;
  payee: string;
  currency: string | null;
  /** A decimal above zero. */
  spent: string;
}

export interface Rhythm {
  name: string;
  days: number;
  /** How far an interval may be from `days`: banks book on working days, and months differ. */
  slack: number;
  months?: number;
  /** The fewest equal charges that show it. */
  least: number;
}

export interface Recurring {
  rhythm: Rhythm;
  /** Those that were judged, oldest first. */
  charges: Charge[];
  last: Charge;
  /** The amount before a steady price changed. */
  before: string | null;
  varies: boolean;
  due: string;
  /** Whether the transactions go on well past the day that it was due. */
  isOverdue: boolean;
}

const rhythms: Rhythm[] = [
  { name: 'week', days: 7, slack: 1, least: 6 },
  { name: '2 weeks', days: 14, slack: 2, least: 5 },
  { name: '4 weeks', days: 28, slack: 0, least: 4 },
  { name: 'month', days: 30.44, slack: 4.5, months: 1, least: 3 },
  { name: '2 months', days: 60.88, slack: 5, months: 2, least: 3 },
  { name: '3 months', days: 91.31, slack: 6, months: 3, least: 3 },
  { name: '6 months', days: 182.63, slack: 7, months: 6, least: 3 },
  { name: 'year', days: 365.25, slack: 7, months: 12, least: 2 },
];
const mostJudged = 13;
const leastShare = 0.8;

/** `charges` are oldest first, and `latest` is the day of the latest transaction of any kind. */
export function findRecurring(charges: Charge[], latest: string): Recurring[] {
  const byPayee = Map.groupBy(charges, ({ payee, currency }) => JSON.stringify([stemOf(payee), currency]));
  const found = [...byPayee.values()].flatMap((own) => {
    const whole = judge(own, { latest, extra: new Set(own.map(({ spent }) => spent)).size > 1 ? 1 : 0 });
    // One payee may hold two subscriptions, or one among purchases.
    const byAmount = [...Map.groupBy(own, ({ spent }) => spent).values()];
    const parts = byAmount.flatMap((equal) => judge(equal, { latest, extra: 1 }) ?? []);
    return whole && !runSideBySide(parts) ? [whole] : parts;
  });
  return found.toSorted((a, b) => monthlyCost(b) - monthlyCost(a));
}

/** At the latest price. */
export const monthlyCost = ({ last, rhythm }: Recurring): number =>
  Number(last.spent) / (rhythm.months ?? rhythm.days / 30.44);

/** Two subscriptions run side by side, and the prices of one follow each other. */
function runSideBySide(parts: Recurring[]): boolean {
  const beginsBefore = (a: Recurring, b: Recurring): boolean =>
    a.charges.some(({ date }) => date < b.last.date);
  return parts.some((a) => parts.some((b) => a !== b && beginsBefore(a, b) && beginsBefore(b, a)));
}

/** Banks add dates and references, which differ from one charge to the next. */
function stemOf(payee: string): string {
  const words = payee.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return words.filter((word) => !/\p{N}/u.test(word)).join(' ') || payee;
}

/** `extra` is how many more charges it takes, where chance has more ways to make a pattern. */
function judge(all: Charge[], { latest, extra }: { latest: string; extra: number }): Recurring | undefined {
  const charges = all.slice(-mostJudged);
  const steps = charges.slice(1).map((charge, index) => {
    const earlier = charges[index] ?? charge;
    return {
      days: daysBetween(earlier.date, charge.date),
      ratio: Number(charge.spent) / Number(earlier.spent),
    };
  });
  const mostly = (holds: (step: (typeof steps)[number]) => boolean): boolean =>
    steps.filter(holds).length >= leastShare * steps.length;
  const rhythm = rhythms.find(
    ({ days, slack, least }) =>
      charges.length >= least + extra && mostly((step) => Math.abs(step.days - days) <= slack),
  );
  const last = charges.at(-1);
  if (!rhythm || !last || !mostly(({ ratio }) => Math.max(ratio, 1 / ratio) <= 1.5)) return undefined;
  const varies = steps.filter(({ ratio }) => ratio !== 1).length > Math.max(steps.length / 3, 1);
  const due = rhythm.months ? addMonths(last.date, rhythm.months) : addDays(last.date, rhythm.days);
  return {
    rhythm,
    charges,
    last,
    before: varies ? null : (charges.findLast(({ spent }) => spent !== last.spent)?.spent ?? null),
    varies,
    due,
    isOverdue: daysBetween(due, latest) > rhythm.slack + 3,
  };
}

/** A day that the month lacks becomes its last. */
function addMonths(date: string, months: number): string {
  const first = new Date(`${date.slice(0, 7)}-01`);
  first.setUTCMonth(first.getUTCMonth() + months);
  const end = periodEnd(first.toISOString().slice(0, 10), 'month');
  const same = end.slice(0, 8) + date.slice(8);
  return same < end ? same : end;
}
