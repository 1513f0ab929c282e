/** Copies the memory of DuckDB vectors into Arrow buffers, making no JavaScript value of any cell. */
import duckdb from '@duckdb/node-bindings';
import { BufferType, Data } from 'apache-arrow';
import type { ArrowPlan } from './arrow-types.ts';
import { tooLarge, type QueryLimits } from './limits.ts';
import type { Scratch } from './scratch.ts';

interface Source {
  vector: duckdb.Vector;
  size: number;
  /** Where the copies go. */
  scratch: Scratch;
  /** The positions to copy, in order, if not all: the items of lists may lie anywhere in their vector. */
  picked?: Uint32Array;
}

/** A DuckDB string is its length, then either 12 bytes of text or a 4-byte prefix and a pointer. */
const stringBytes = 16;
const longestInlineString = 12;
/** A DuckDB list is an offset and a length, of 8 bytes each. */
const listBytes = 16;

export function copyVector(plan: ArrowPlan, source: Source, limits: QueryLimits): Data {
  const length = lengthOf(source);
  const validity = copyValidity(source);
  const { ArrayType } = plan.arrowType;
  const { scratch } = source;
  const build = (values?: Uint8Array, offsets?: Int32Array, children: Data[] = []): Data => {
    const buffers = {
      [BufferType.OFFSET]: offsets,
      [BufferType.DATA]:
        values &&
        new ArrayType(values.buffer, values.byteOffset, values.length / ArrayType.BYTES_PER_ELEMENT),
      [BufferType.VALIDITY]: validity,
    };
    const unknownNullCount = -1;
    return new Data(plan.arrowType, 0, length, validity ? unknownNullCount : 0, buffers, children);
  };
  switch (plan.layout) {
    case 'fixed':
      return build(copyCells(source, plan.width));
    case 'bits': {
      const cells = copyCells(source, 1);
      return build(packBits(length, (row) => cells[row] !== 0));
    }
    case 'bytes': {
      const cells = copyCells(source, stringBytes);
      const offsets = sumLengths(cells, 0, validity, { scratch, limits });
      return build(copyStrings(cells, offsets, scratch), offsets);
    }
    case 'list': {
      const cells = copyCells(source, listBytes);
      const offsets = sumLengths(cells, 8, validity, { scratch, limits });
      const items = {
        vector: duckdb.list_vector_get_child(source.vector),
        size: duckdb.list_vector_get_size(source.vector),
        scratch,
        picked: itemPositions(cells, offsets),
      };
      return build(undefined, offsets, [copyVector(plan.item, items, limits)]);
    }
  }
}

function lengthOf({ size, picked }: Source): number {
  return picked?.length ?? size;
}

function copyCells(source: Source, width: number): Uint8Array<ArrayBuffer> {
  const copy = source.scratch.take(lengthOf(source) * width);
  if (copy.length === 0) return copy;
  const cells = duckdb.vector_get_data(source.vector, source.size * width);
  if (!source.picked) copy.set(cells);
  source.picked?.forEach((position, row) => {
    copy.set(cells.subarray(position * width, (position + 1) * width), row * width);
  });
  return copy;
}

/** Both sides keep a bit a row, set where there is a value, and no bits at all where nothing is NULL. */
function copyValidity(source: Source): Uint8Array | undefined {
  const { vector, size, picked } = source;
  if (lengthOf(source) === 0) return undefined;
  const bits: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(size / 64) * 8);
  if (!bits) return undefined;
  return picked ? packBits(picked.length, (row) => isSet(bits, picked[row]!)) : new Uint8Array(bits);
}

function isSet(bits: Uint8Array, position: number): boolean {
  return (bits[position >> 3]! & (1 << (position & 7))) !== 0;
}

function packBits(length: number, isOne: (row: number) => boolean): Uint8Array {
  const bits = new Uint8Array(Math.ceil(length / 64) * 8);
  for (let row = 0; row < length; row++) if (isOne(row)) bits[row >> 3]! |= 1 << (row & 7);
  return bits;
}

/** Arrow's offsets, from 16-byte cells that hold a length at `lengthAt`. The cell of a NULL is garbage. */
function sumLengths(
  cells: Uint8Array,
  lengthAt: number,
  validity: Uint8Array | undefined,
  { scratch, limits }: { scratch: Scratch; limits: QueryLimits },
): Int32Array {
  const view = new DataView(cells.buffer, cells.byteOffset, cells.length);
  const rows = cells.length / stringBytes;
  const { buffer, byteOffset } = scratch.take((rows + 1) * Int32Array.BYTES_PER_ELEMENT);
  const offsets = new Int32Array(buffer, byteOffset, rows + 1);
  let total = (offsets[0] = 0);
  for (let row = 0; row < rows; row++) {
    if (!validity || isSet(validity, row)) total += view.getUint32(row * stringBytes + lengthAt, true);
    offsets[row + 1] = total;
  }
  if (total > limits.resultBytes) throw tooLarge(limits);
  return offsets;
}

function copyStrings(cells: Uint8Array<ArrayBuffer>, offsets: Int32Array, scratch: Scratch): Uint8Array {
  const total = offsets.at(-1)!;
  // Short strings are copied with their whole 12 bytes, and the next overwrites the surplus.
  const text = scratch.take(total + longestInlineString);
  const from = new DataView(cells.buffer, cells.byteOffset, cells.length);
  const to = new DataView(text.buffer, text.byteOffset, text.length);
  // Following a pointer is slow, and a value that repeats mostly has the same one.
  const rowByPointer = new Map<number, number>();
  for (let row = 0; row < offsets.length - 1; row++) {
    const cell = row * stringBytes;
    const start = offsets[row]!;
    const length = offsets[row + 1]! - start;
    if (length <= longestInlineString) {
      for (let at = 0; at < longestInlineString; at += 4)
        to.setInt32(start + at, from.getInt32(cell + 4 + at, true), true);
      continue;
    }
    const lowHalf = from.getInt32(cell + 8, true);
    const earlier = rowByPointer.get(lowHalf);
    if (earlier !== undefined && isSameCell(from, earlier * stringBytes, cell)) {
      text.copyWithin(start, offsets[earlier]!, offsets[earlier + 1]);
    } else {
      text.set(duckdb.get_data_from_pointer(cells.buffer, cells.byteOffset + cell + 8, length), start);
      rowByPointer.set(lowHalf, row);
    }
  }
  return text.subarray(0, total);
}

function isSameCell(cells: DataView, left: number, right: number): boolean {
  for (let at = 0; at < stringBytes; at += 4)
    if (cells.getInt32(left + at) !== cells.getInt32(right + at)) return false;
  return true;
}

function itemPositions(cells: Uint8Array, offsets: Int32Array): Uint32Array {
  const view = new DataView(cells.buffer, cells.byteOffset, cells.length);
  const positions = new Uint32Array(offsets.at(-1)!);
  for (let row = 0; row < offsets.length - 1; row++) {
    let position = view.getUint32(row * listBytes, true);
    for (let item = offsets[row]!; item < offsets[row + 1]!; item++) positions[item] = position++;
  }
  return positions;
}
