import type { ColumnType } from '@shenas/sdk';

export interface Table {
  name: string;
  key: string[];
  columns: Record<string, ColumnType>;
}

// An export tells most things twice: in Fitbit's files and in Google's. `origin` keeps them apart.
export const fitbitOrigin = 'fitbit';

/** Kept by the minute, because one local day can be split over two files. */
export const steps: Table = {
  name: 'steps',
  key: ['origin', 'start_at'],
  columns: { origin: 'text', start_at: 'timestamp', date: 'date', steps: 'float' },
};

export const sleep: Table = {
  name: 'sleep',
  key: ['origin', 'id'],
  columns: {
    origin: 'text',
    id: 'text',
    date: 'date',
    local_start: 'text',
    local_end: 'text',
    asleep_min: 'float',
  },
};

/** `clock` orders the readings of one day and origin. */
export const readings: Table = {
  name: 'readings',
  key: ['origin', 'metric', 'clock'],
  columns: { origin: 'text', metric: 'text', clock: 'text', date: 'date', value: 'float' },
};

export const exercises: Table = {
  name: 'exercises',
  key: ['origin', 'id'],
  columns: {
    origin: 'text',
    id: 'text',
    start_at: 'timestamp',
    date: 'date',
    name: 'text',
    sport: 'text',
    duration_s: 'float',
    distance_m: 'float',
  },
};

export const tables = [steps, sleep, readings, exercises];
