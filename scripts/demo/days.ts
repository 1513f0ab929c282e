import { createHash } from 'node:crypto';

const dayMs = 86_400_000;

export interface Day {
  date: string;
  midnightMs: number;
  /** 0 is Sunday. */
  weekday: number;
  isWeekend: boolean;
  /** 1 in July, -1 in January. */
  summer: number;
}

export function yearsEnding(lastDate: string, years = 1): Day[] {
  const length = 365 * years;
  return Array.from({ length }, (_, index) => {
    const midnight = new Date(Date.parse(lastDate) - (length - 1 - index) * dayMs);
    const weekday = midnight.getUTCDay();
    return {
      date: midnight.toISOString().slice(0, 10),
      midnightMs: midnight.getTime(),
      weekday,
      isWeekend: weekday === 0 || weekday === 6,
      summer: -Math.cos((2 * Math.PI * (midnight.getTime() / dayMs - 15)) / 365.25),
    };
  });
}

/** Seeded by the date, so that a later run writes the same rows for the days that it shares with an earlier one. */
export class Dice {
  readonly #seed: string;
  #rolls = 0;

  constructor(day: Pick<Day, 'date'>, topic: string) {
    this.#seed = `${day.date}/${topic}`;
  }

  between(low: number, high: number): number {
    const digest = createHash('sha256').update(`${this.#seed}/${this.#rolls++}`).digest();
    return low + (digest.readUInt32BE() / 2 ** 32) * (high - low);
  }

  /** Bell-shaped, and never beyond three times the spread. */
  around(mean: number, spread: number): number {
    return mean + spread * (this.between(-1, 1) + this.between(-1, 1) + this.between(-1, 1));
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }
}
