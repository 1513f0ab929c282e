import type { Resource } from '@shenas/sdk';

type Table = Omit<Resource, 'rows'>;

const originColumns = {
  type: 'text',
  start_at: 'timestamp',
  end_at: 'timestamp',
  start_offset_min: 'integer',
  end_offset_min: 'integer',
  created_at: 'timestamp',
  source_name: 'text',
  source_version: 'text',
  device: 'text',
} as const;

export const recordTable: Table = {
  name: 'records',
  mode: 'merge',
  // An export has no ids, and one app may log two things for the same moment, such as the foods of a meal.
  key: ['type', 'source_name', 'start_at', 'end_at', 'created_at', 'value', 'value_text'],
  columns: { ...originColumns, value: 'float', value_text: 'text', unit: 'text', user_entered: 'boolean' },
};

export const workoutTable: Table = {
  name: 'workouts',
  mode: 'merge',
  key: ['type', 'source_name', 'start_at', 'end_at'],
  columns: {
    ...originColumns,
    sport: 'text',
    duration_s: 'float',
    distance_m: 'float',
    energy_kcal: 'float',
  },
};
