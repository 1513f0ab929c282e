import type { Row } from '@shenas/sdk';
import type { Doubts } from './doubts.ts';
import type { Origin } from './origin.ts';
import type { Tag } from './tag.ts';
import { parseNumber } from './values.ts';

const factors = {
  duration: new Map(Object.entries({ s: 1, sec: 1, min: 60, h: 3600, hr: 3600 })),
  distance: new Map(Object.entries({ m: 1, km: 1000, cm: 0.01, mi: 1609.344, yd: 0.9144, ft: 0.3048 })),
  energy: new Map(Object.entries({ kcal: 1, Cal: 1, cal: 0.001, kJ: 1 / 4.184, J: 1 / 4184 })),
};
type Quantity = keyof typeof factors;
type Totals = Partial<Record<Quantity, number>>;

/** Older exports give a workout's totals as attributes, newer ones as children, for the whole and for each leg. */
export class Workout {
  readonly #origin: Origin;
  readonly #doubts: Doubts;
  readonly #attributes: Totals = {};
  readonly #statistics: Totals = {};
  readonly #legs: Totals = {};
  readonly #typesOfWhole = new Set<string>();

  constructor(tag: Tag, origin: Origin, doubts: Doubts) {
    this.#origin = origin;
    this.#doubts = doubts;
    this.#add(this.#attributes, 'duration', tag.get('duration'), tag.get('durationUnit') ?? 'min');
    this.#add(this.#attributes, 'distance', tag.get('totalDistance'), tag.get('totalDistanceUnit'));
    this.#add(this.#attributes, 'energy', tag.get('totalEnergyBurned'), tag.get('totalEnergyBurnedUnit'));
  }

  addStatistics(tag: Tag, scope: 'whole' | 'leg'): void {
    const type = tag.get('type') ?? '';
    if (scope === 'whole') {
      // A workout has one total of each type, so a second is a repeat.
      if (this.#typesOfWhole.has(type)) return;
      this.#typesOfWhole.add(type);
    }
    const totals = scope === 'whole' ? this.#statistics : this.#legs;
    if (type.startsWith('HKQuantityTypeIdentifierDistance'))
      this.#add(totals, 'distance', tag.get('sum'), tag.get('unit'));
    if (type === 'HKQuantityTypeIdentifierActiveEnergyBurned')
      this.#add(totals, 'energy', tag.get('sum'), tag.get('unit'));
  }

  toRow(): Row {
    const { type, start_at, end_at } = this.#origin;
    const elapsedS = (Date.parse(end_at) - Date.parse(start_at)) / 1000;
    const [stated, summed] = [this.#attributes.distance, this.#statistics.distance];
    if (stated && summed && Math.abs(stated - summed) > stated / 100) {
      this.#doubts.add('Took totalDistance for a workout whose statistics give another distance', start_at);
    }
    return {
      ...this.#origin,
      sport: sportName(type),
      duration_s: this.#attributes.duration ?? (elapsedS > 0 ? elapsedS : null),
      distance_m: this.#total('distance'),
      energy_kcal: this.#total('energy'),
    };
  }

  #total(quantity: Quantity): number | null {
    return this.#attributes[quantity] ?? this.#statistics[quantity] ?? this.#legs[quantity] ?? null;
  }

  #add(totals: Totals, quantity: Quantity, written: string | null, unit: string | null): void {
    const amount = parseNumber(written);
    // Apple writes 0 for what it did not measure.
    if (written === null || amount === 0) return;
    const factor = factors[quantity].get(unit ?? '');
    if (amount === null || amount < 0 || factor === undefined) {
      this.#doubts.add(
        `Ignored a workout ${quantity} with an unreadable number or unit`,
        `${written} ${unit ?? ''}`.trim(),
      );
    } else {
      totals[quantity] = (totals[quantity] ?? 0) + amount * factor;
    }
  }
}

function sportName(type: string): string {
  return type
    .replace(/^HKWorkoutActivityType/, '')
    .replace(/^(?:Traditional|Functional)(?=StrengthTraining)/, '')
    .replace(/(?<=[a-z])(?=[A-Z])/g, '_')
    .toLowerCase();
}
