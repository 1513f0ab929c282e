import { InputError, type FileSample, type Recognition } from '@shenas/sdk';
import { startsWithFitHeader } from './container.ts';
import { monitoring, monitoringHr, record, session, sleepLevel, weightScale } from './profile.ts';
import { readRecordings, type Recording } from './recording.ts';

/** Settings, totals and Garmin's own measures, which are half of the files in an account export. */
const housekeepingTypes = new Set([1, 2, 3, 7, 8, 10, 11, 29, 35, 41, 44, 58, 68, 79]);
const measurements = [session, record, monitoring, monitoringHr, sleepLevel, weightScale];

function isHousekeeping(recording: Recording): boolean {
  return (
    housekeepingTypes.has(recording.fileType ?? NaN) &&
    measurements.every((kind) => recording.all(kind).length === 0)
  );
}

export function recognise({ head }: FileSample): Recognition {
  if (!startsWithFitHeader(head)) return 'no';
  try {
    return readRecordings(head).every(isHousekeeping) ? 'companion' : 'yes';
  } catch (error) {
    // It is longer than its head, or damaged, which the import then reports.
    if (error instanceof InputError) return 'yes';
    throw error;
  }
}
