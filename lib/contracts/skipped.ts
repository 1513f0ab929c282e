import { z } from 'zod';

/** Rows that a run left out, by reason. */
export const skippedRows = z.array(z.object({ reason: z.string(), rows: z.int().positive() }));
