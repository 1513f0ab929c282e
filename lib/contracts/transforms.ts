import { z } from 'zod';
import { action, bulkTimeoutMs, nothing } from './action.ts';
import { pluginKind } from './plugin-manifest.ts';
import { writeReport } from './store.ts';

export const transformsActions = {
  /** Defines and migrates the installed schemas, and brings every canonical table up to date with the raw ones. */
  'transforms.run': action(
    nothing,
    z.object({
      reports: z.array(writeReport),
      failures: z.array(z.object({ plugin: z.string(), kind: pluginKind, message: z.string() })),
    }),
    bulkTimeoutMs,
  ),
};
