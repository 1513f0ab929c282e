import type { FileContext, Resource, Row } from '@shenas/sdk';
import type { Calendar } from './calendar.ts';
import type { Recording } from './recording.ts';

export interface Source {
  recording: Recording;
  calendar: Calendar;
  note: FileContext['note'];
  skip: FileContext['skip'];
}

/** One raw table, and how to find its rows in a recording. */
export interface Table extends Pick<Resource, 'name' | 'key' | 'columns'> {
  read(source: Source): Iterable<Row>;
}
