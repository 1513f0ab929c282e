/** What several of the demo's sources must agree on. */
import { addDays } from '../../lib/sdk/browser/days.ts';
import { type Day, Dice } from './days.ts';

/** Minutes after the day's midnight; negative on the evening before. */
export type Span = [from: number, to: number];

export interface Training {
  sport: 'Running' | 'Cycling' | 'Swimming';
  span: Span;
  km: number;
}

export function coffeesOn(date: string): number {
  return Math.round(new Dice({ date }, 'coffee').between(0, 4));
}

export function asleepMinOn(day: Day): number {
  const coffees = coffeesOn(addDays(day.date, -1));
  return new Dice(day, 'night').around(day.isWeekend ? 500 : 448, 34) - 12 * day.summer - 11 * coffees;
}

export function trainingOn(day: Day): Training | null {
  const dice = new Dice(day, 'training');
  const train = (sport: Training['sport'], hour: number, km: number, minPerKm: number): Training => ({
    sport,
    km,
    span: [hour * 60, hour * 60 + km * dice.around(minPerKm, minPerKm / 25)],
  });
  if (!dice.chance(0.78 + 0.12 * day.summer)) return null;
  if (day.weekday === 2 || day.weekday === 4)
    return train('Running', 18, dice.around(7 + day.summer, 1.2), 5.6);
  if (day.weekday !== 6) return null;
  return day.summer > -0.3
    ? train('Cycling', 10, dice.around(42, 9), 2.4)
    : train('Swimming', 10, dice.around(1.6, 0.25), 24);
}
