import type { Doubts } from './doubts.ts';
import { type Origin, readOrigin } from './origin.ts';
import type { Tag } from './tag.ts';
import { parseNumber } from './values.ts';

export type RecordRow = Origin & {
  value: number | null;
  value_text: string | null;
  unit: string | null;
  user_entered: boolean;
};

/** The units that daily.sql converts. */
const knownUnits = new Map([
  ['HKQuantityTypeIdentifierBodyMass', ['kg', 'g', 'lb', 'oz', 'st']],
  ['HKQuantityTypeIdentifierHeartRateVariabilitySDNN', ['ms', 's']],
  ['HKQuantityTypeIdentifierRestingHeartRate', ['count/min', 'count/s']],
]);
const knownSleepStage = /^HKCategoryValueSleepAnalysis(?:Asleep|InBed$|Awake$)/;

export function readRecord(tag: Tag, doubts: Doubts): RecordRow | null {
  const origin = readOrigin(tag, 'type', doubts);
  if (!origin) return null;
  const { type } = origin;
  const written = tag.get('value');
  const value = parseNumber(written);
  const unit = tag.get('unit');

  if (value === null && type.startsWith('HKQuantityType')) {
    doubts.add('Did not count a measurement whose value is not a plain number', written);
  } else if (knownUnits.get(type)?.includes(unit ?? '') === false) {
    doubts.add(`Did not count a ${type} in a missing or unknown unit`, unit);
  } else if (type === 'HKCategoryTypeIdentifierSleepAnalysis' && !knownSleepStage.test(written ?? '')) {
    doubts.add('Did not count an unknown sleep stage', written);
  }
  return Object.assign(origin, {
    value,
    value_text: value === null ? written : null,
    unit,
    user_entered: false,
  });
}
