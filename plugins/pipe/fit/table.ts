import type { Resource, Row } from '@shenas/sdk';
import type { Calendar } from './calendar.ts';
import type { Recording } from './recording.ts';

export interface Source {
  recording: Recording;
  calendar: Calendar;
  note: (message: string) => void;
}

/** One raw table, and how to find its rows in a recording. */
export interface Table extends Pick<Resource, 'name' | 'key' | 'columns'> {
  read(source: Source): Iterable<Row>;
}
