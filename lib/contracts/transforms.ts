import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { writeReport } from './store.ts';

export const transformsActions = {
  /** Defines the installed schemas and brings every canonical table up to date with the raw ones. */
  'transforms.run': action(
    nothing,
    z.object({
      reports: z.array(writeReport),
      failures: z.array(z.object({ plugin: z.string(), message: z.string() })),
    }),
    bulkTimeoutMs,
  ),
};
