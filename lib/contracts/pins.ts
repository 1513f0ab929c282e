import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { wholeText } from './corrections.ts';

const columnName = wholeText.max(2_000).nullable().default(null);

export const pinId = z.object({ id: z.uuid() });

/** A query on the home page. A chart whose columns are null picks them itself. */
export const pinFields = z.object({
  title: wholeText.trim().min(1).max(120),
  sql: wholeText.max(50_000),
  shape: z.enum(['table', 'line', 'bar', 'scatter']).default('table'),
  x: columnName,
  y: columnName,
  series: columnName,
});

export const pinActions = {
  /** Adds the pin or replaces it. A query that does not run is refused. */
  'ingestion.setPin': action(pinFields.extend(pinId.shape), nothing, bulkTimeoutMs),
  'ingestion.deletePin': action(pinId, nothing, bulkTimeoutMs),
};
