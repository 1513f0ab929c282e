import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import { actions } from '../../lib/contracts/index.ts';
import { importOptions } from '../../lib/contracts/import-options.ts';
import { importRun } from '../../lib/contracts/ingestion.ts';
import { hasCode, ShenasError } from '../../lib/errors.ts';
import { bodyUpTo } from '../request-body.ts';
import { route, type Route } from '../route.ts';

const fileName = z
  .string()
  .min(1)
  .max(1_000)
  .refine((name) => !/\p{Cc}/u.test(name), 'use a name without control characters');

export function importRoutes(bus: Bus, stagingFolder: string, uploadLimitBytes: number): Route[] {
  return [
    route(
      {
        method: 'POST',
        path: '/api/imports',
        operationId: 'startImport',
        summary:
          'Upload one file or zip, and start importing it; with `dryRun`, only count what would change',
        query: importOptions.extend({ name: fileName, dryRun: z.stringbool().optional() }),
        accepts: 'application/octet-stream',
        result: actions['ingestion.startImport'].result,
      },
      async ({ query: { name, dryRun, ...options }, incoming }) => {
        if (incoming.headers['content-type']?.startsWith('multipart/')) {
          throw new ShenasError(
            'invalid',
            `${name} was sent as a form. Send the file's own bytes as the body.`,
          );
        }
        // The name is only shown; it never becomes part of a path.
        const path = join(stagingFolder, `upload-${randomUUID()}`);
        try {
          const bytes = bodyUpTo(incoming, uploadLimitBytes, `Import ${name} with \`shenasctl import\`.`);
          await writeFile(path, bytes, { flag: 'wx', mode: 0o600 });
          return await bus.call('ingestion.startImport', {
            inputs: [{ path, name, upload: true }],
            options,
            dryRun,
          });
        } catch (error) {
          await rm(path, { force: true });
          if (!hasCode(error, 'ENOSPC')) throw error;
          throw new ShenasError('limit', `The disk has no room for ${name}. Free some space and try again.`);
        }
      },
    ),
    route(
      {
        method: 'GET',
        path: '/api/imports',
        operationId: 'listImports',
        summary: 'Finished imports, newest first',
        query: z.object({ limit: z.coerce.number().int().min(1).max(1000).default(50) }),
        result: actions['ingestion.listImports'].result,
      },
      ({ query }) => bus.call('ingestion.listImports', query),
    ),
    route(
      {
        method: 'GET',
        path: '/api/imports/:id',
        operationId: 'getImport',
        summary: "An import's progress, and its files' outcomes from `offset` on",
        params: z.object({ id: z.uuid() }),
        query: z.object({ offset: z.coerce.number().int().min(0).default(0) }),
        result: importRun,
      },
      ({ params, query }) => bus.call('ingestion.getImport', { ...params, ...query }),
    ),
    route(
      {
        method: 'POST',
        path: '/api/imports/:id/undo',
        operationId: 'undoImport',
        summary: 'Take an import back, leaving what another also supplied; with `dryRun`, only count',
        params: z.object({ id: z.uuid() }),
        body: z.object({ dryRun: z.boolean().default(false) }),
        result: actions['ingestion.undoImport'].result,
      },
      ({ params, body }) => bus.call('ingestion.undoImport', { ...params, ...body }),
    ),
  ];
}
