import type { Row } from '@shenas/sdk';
import { toInstant } from './calendar.ts';
import { monitoringHr, weightScale } from './profile.ts';
import type { Source, Table } from './table.ts';

const scaleStillCalculating = 0xfffe;

/** Single measurements, of which a day's last one counts. */
export const readings: Table = {
  name: 'readings',
  key: ['serial', 'recorded_at', 'metric', 'value'],
  columns: { serial: 'integer', recorded_at: 'timestamp', metric: 'text', value: 'float', date: 'date' },
  read: (source) => [...restingHeartRates(source), ...weights(source)],
};

function* restingHeartRates({ recording, calendar }: Source): Generator<Row> {
  for (const message of recording.all(monitoringHr)) {
    // The message's other rate is a seven-day average. Zero means no reading.
    const value = message.unsigned(monitoringHr.currentDayRestingHr);
    const time = value ? calendar.timeOf(message) : null;
    if (time === null) continue;
    const date = calendar.dateClosedBy(time);
    yield { serial: recording.serial, recorded_at: toInstant(time), metric: 'resting_hr', value, date };
  }
}

function* weights({ recording, calendar }: Source): Generator<Row> {
  for (const message of recording.all(weightScale)) {
    const hundredths = message.unsigned(weightScale.weight);
    if (!hundredths || hundredths === scaleStillCalculating) continue;
    const time = calendar.timeOf(message);
    if (time === null) continue;
    const value = hundredths / 100;
    const date = calendar.dateOf(time);
    yield { serial: recording.serial, recorded_at: toInstant(time), metric: 'weight_kg', value, date };
  }
}
