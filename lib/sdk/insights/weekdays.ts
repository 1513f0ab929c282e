import { spreadOf } from './statistics.ts';

/** A job or a routine changes over the years, so a weekday is compared with its like within half a year. */
const reachDays = 26 * 7;

/** A weekday's spread is judged as though it had this many more days of the usual spread. */
const usualDays = 10;

const weekdayOf = (day: number): number => ((day % 7) + 7) % 7;

/** Gives a function that takes each weekday's mean out of the values of these days. */
export function createWeekdayRemover(days: number[]): (values: number[]) => number[] {
  const indexesByWeekday = Map.groupBy(days.keys(), (index) => weekdayOf(days[index]!));
  return (values) => {
    const rest = values.slice();
    for (const indexes of indexesByWeekday.values()) {
      let [first, end, sum] = [0, 0, 0];
      for (const index of indexes) {
        const day = days[index]!;
        while (end < indexes.length && days[indexes[end]!]! - day <= reachDays)
          sum += values[indexes[end++]!]!;
        while (day - days[indexes[first]!]! > reachDays) sum -= values[indexes[first++]!]!;
        rest[index]! -= sum / (end - first);
      }
    }
    return rest;
  };
}

/** Where weekends are wilder than weekdays, they would otherwise carry a correlation by themselves. */
export function withEvenSpread(days: number[], values: number[]): number[] {
  const usual = spreadOf(values);
  const spreads = [0, 1, 2, 3, 4, 5, 6].map((weekday) =>
    spreadOf([
      ...values.filter((_, index) => weekdayOf(days[index]!) === weekday),
      ...Array.from({ length: usualDays }, () => usual),
    ]),
  );
  return values.map((value, index) => value / spreads[weekdayOf(days[index]!)]!);
}
