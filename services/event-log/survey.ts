import { lineEnd, type RecordDecoder } from './record.ts';

export interface Survey {
  /** Record `seq` lies between `offsets[seq - 1]` and `offsets[seq]`. */
  offsets: number[];
  damaged: number[];
}

/** No header holds this, since a quote inside a JSON string is escaped. */
const recordStart = /[0-9a-f]{128} \{"format":/g;

/**
 * Places the records of a damaged log by their signed numbers, as damage may have added or removed line ends.
 * The bytes between two sound records go to the first of those missing there.
 */
export function surveyHeaders(bytes: Buffer, log: string, decode: RecordDecoder): Survey {
  const text = bytes.toString('latin1');
  const starts = [...text.matchAll(recordStart)].map(({ index }) => index);
  const lineEnds = [...text.matchAll(/\n/g)].map(({ index }) => index + 1);
  const edges = [...new Set([0, ...starts, ...lineEnds, bytes.length])].toSorted((a, b) => a - b);
  const offsets = [0];
  const damaged: number[] = [];
  let placed = 0;
  let end = lineEnds.at(-1) ?? 0;

  for (const [index, to] of edges.slice(1).entries()) {
    const from = edges[index] as number;
    const event = decode(bytes.subarray(from, to - 1));
    if ('fault' in event || event.header.log !== log || event.header.seq < offsets.length) continue;
    end = Math.max(end, to);
    const { seq } = event.header;
    const hasStrayBytes = from > placed && seq === offsets.length;
    while (offsets.length < seq) damaged.push(offsets.push(from) - 1);
    if (hasStrayBytes || bytes[to - 1] !== lineEnd) damaged.push(seq);
    offsets.push((placed = to));
  }
  if (placed < end) {
    const records = Math.max(1, starts.filter((start) => start >= placed && start < end).length);
    for (let count = 0; count < records; count++) damaged.push(offsets.push(end) - 1);
  }
  return { offsets, damaged };
}
