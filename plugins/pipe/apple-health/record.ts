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
  return origin && withValue(origin, tag.get('value'), tag.get('unit'), doubts);
}

export function withValue(
  origin: Origin,
  written: string | null,
  unit: string | null,
  doubts: Doubts,
): RecordRow {
  const { type } = origin;
  const value = parseNumber(written);
  if (value === null && type.startsWith('HKQuantityType')) {
    doubts.add('Did not count a measurement whose value is not a plain number', written);
  } else if (knownUnits.get(type)?.includes(unit ?? '') === false) {
    doubts.add(`Did not count a ${type} in a missing or unknown unit`, unit);
  } else if (type === 'HKCategoryTypeIdentifierSleepAnalysis' && !knownSleepStage.test(written ?? '')) {
    doubts.add('Did not count an unknown sleep stage', written);
  }
  // Spelled out: copying the fields by a spread takes as long as reading them.
  return {
    type,
    start_at: origin.start_at,
    end_at: origin.end_at,
    start_offset_min: origin.start_offset_min,
    end_offset_min: origin.end_offset_min,
    created_at: origin.created_at,
    source_name: origin.source_name,
    source_version: origin.source_version,
    device: origin.device,
    value,
    value_text: value === null ? written : null,
    unit,
    user_entered: false,
  };
}
