/** What the service and the process that hosts pipes say to each other. Rows never travel this way. */
import { z } from 'zod';
import { identifier, tableShape } from '../../../lib/contracts/tables.ts';
import type { FileSample, ImportOptions } from '../../../lib/sdk/pipe.ts';

export interface ReadRequest {
  file: { path: string; name: string; size: number };
  options: ImportOptions;
  /** Gets a `<resource>.ndjson` for each resource. */
  folder: string;
}

export type HostRequest = { entry: string } & (
  { type: 'recognise'; sample: FileSample } | ({ type: 'read' } & ReadRequest)
);

export const stagedResource = z.object({
  name: identifier,
  mode: z.enum(['merge', 'replace']),
  shape: tableShape,
});
export type StagedResource = z.infer<typeof stagedResource>;

export const hostMessage = z.discriminatedUnion('type', [
  z.object({ type: z.literal('progress'), share: z.number().min(0).max(1) }),
  z.object({ type: z.literal('recognised'), answer: z.enum(['yes', 'no', 'companion']) }),
  z.object({ type: z.literal('read'), resources: z.array(stagedResource), notes: z.array(z.string()) }),
  /** The file is at fault. */
  z.object({
    type: z.literal('refused'),
    problem: z.string(),
    cure: z.string(),
    option: z.string().optional(),
  }),
  /** The pipe is at fault. */
  z.object({ type: z.literal('failed'), message: z.string() }),
]);
export type HostMessage = z.infer<typeof hostMessage>;
