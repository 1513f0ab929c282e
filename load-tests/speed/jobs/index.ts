import { catchUp } from './catch-up.ts';
import { busy, idle } from './footprint.ts';
import { importJob, scale } from './import.ts';
import { merge } from './merge.ts';
import { query } from './query.ts';
import { start } from './start.ts';

export const jobs = { import: importJob, scale, merge, 'catch-up': catchUp, query, start, idle, busy };
