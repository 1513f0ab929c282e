/**
 * What travels sealed through the relay, format 1: a part of a frame, or a call to punch. Each names its two nodes,
 * so that the coordinator cannot pass it off as another copy's.
 */
import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { endpoints, nodeId } from '../../../lib/contracts/ids.ts';

const addressed = z.object({ from: nodeId, to: nodeId });
const part = addressed.extend({
  type: z.literal('part'),
  frame: z.string().max(32),
  index: z.int().min(0),
  count: z.int().min(1).max(4096),
});
export const letterHeader = z.discriminatedUnion('type', [
  part,
  addressed.extend({ type: z.literal('call'), endpoints }),
]);

export type LetterHeader = z.infer<typeof letterHeader>;
type Part = z.infer<typeof part>;

/** Room for the header and the seal. */
const overheadBytes = 512;
const unfinishedKept = 8;

export function splitFrame(
  frame: Buffer,
  nodes: z.infer<typeof addressed>,
  letterBytes: number,
): { header: Part; bytes: Buffer }[] {
  const size = letterBytes - overheadBytes;
  const count = Math.ceil(frame.length / size);
  const id = randomBytes(8).toString('hex');
  return Array.from({ length: count }, (_, index) => ({
    header: { type: 'part', ...nodes, frame: id, index, count },
    bytes: frame.subarray(index * size, (index + 1) * size),
  }));
}

/** Returns a frame when its last part comes. One that never becomes whole is dropped, and the exchange repeats it. */
export function createAssembler(): (header: Part, bytes: Buffer) => Buffer | null {
  const partsByFrame = new Map<string, Map<number, Buffer>>();
  return ({ from, frame, index, count }, bytes) => {
    const id = `${from}/${frame}`;
    const parts = (partsByFrame.get(id) ?? new Map<number, Buffer>()).set(index, bytes);
    partsByFrame.delete(id);
    if (parts.size >= count)
      return Buffer.concat([...parts].toSorted(([a], [b]) => a - b).map(([, held]) => held));
    partsByFrame.set(id, parts);
    for (const oldest of [...partsByFrame.keys()].slice(0, -unfinishedKept)) partsByFrame.delete(oldest);
    return null;
  };
}
