/** Invented people, for measuring how often `suggestions` finds an effect that is there, and one that is not. */
import { seededRandom, standardNormal } from '../lib/federation/random.ts';
import { addDays } from '../services/learner/models/wording.ts';
import type { Person, Reading } from '../services/learner/offline/people-csv.ts';

/**
 * `effect` is the minutes of sleep that follow 2,000 more steps. Everything else is there to mislead: all measures
 * share the weekend, a trend and a season, each follows its own past, and a tenth of the values are missing.
 */
export function syntheticPerson(seed: number, days: number, effect: number): Person {
  const random = seededRandom(`habits ${seed}`);
  const wanderer = (memory: number): (() => number) => {
    let level = standardNormal(random);
    return () => (level = memory * level + Math.sqrt(1 - memory ** 2) * standardNormal(random));
  };
  const [walking, sleeping, feeling, lateness] = [wanderer(0.5), wanderer(0.4), wanderer(0.7), wanderer(0.5)];
  const [slope, phase] = [standardNormal(random), 2 * Math.PI * random()];
  const daily: Reading[] = [];
  const record = (day: number, metric: string, value: number): void => {
    if (metric === 'workout_min' || random() > 0.1)
      daily.push({ date: addDays('2026-01-05', day), metric, value });
  };
  for (let day = 0; day < days; day++) {
    const shared = Number(day % 7 >= 5) + (slope * day) / days + 0.5 * Math.sin(phase + day / 30);
    const steps = Math.max(500, 9000 + 2000 * shared + 2500 * walking());
    record(day, 'steps', Math.round(steps));
    if (random() < 0.3 + 0.1 * shared) record(day, 'workout_min', 40);
    record(day, 'mood', Math.round(5 + shared + 1.5 * feeling()));
    record(day + 1, 'bedtime', Math.round(-60 + 30 * shared + 40 * lateness()));
    record(
      day + 1,
      'asleep_min',
      Math.round(420 + 30 * shared + 45 * sleeping() + (effect * (steps - 9000)) / 2000),
    );
  }
  return { name: `S${seed}`, lastDate: addDays('2026-01-05', days), daily, transactions: [] };
}
