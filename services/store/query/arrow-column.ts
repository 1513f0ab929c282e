/** Copies the memory of DuckDB vectors into Arrow buffers, making no JavaScript value of any cell. */
import duckdb from '@duckdb/node-bindings';
import { BufferType, Data } from 'apache-arrow';
import type { ArrowPlan } from './arrow-types.ts';
import { GrowingBytes } from './growing-bytes.ts';
import { tooLarge, type QueryLimits } from './limits.ts';

interface Source {
  vector: duckdb.Vector;
  size: number;
  /** The positions to copy, in order, if not all: the items of lists may lie anywhere in their vector. */
  picked?: Uint32Array;
}

/**
 * A string's cell is its length, then either 12 bytes of text or a 4-byte prefix and a pointer.
 * A list's is an offset and a length, of 8 bytes each.
 */
const cellBytes = 16;
const longestInlineString = 12;

/** One column of a record batch, gathered from several chunks. */
export class ArrowColumn {
  readonly #plan: ArrowPlan;
  readonly #limits: QueryLimits;
  readonly #validity = new GrowingBytes();
  readonly #offsets = new GrowingBytes();
  readonly #values = new GrowingBytes();
  readonly #items: ArrowColumn | undefined;
  #rows = 0;
  #mayHoldNull = false;

  constructor(plan: ArrowPlan, limits: QueryLimits) {
    this.#plan = plan;
    this.#limits = limits;
    this.#items = plan.layout === 'list' ? new ArrowColumn(plan.item, limits) : undefined;
  }

  get byteLength(): number {
    return this.#offsets.length + this.#values.length + (this.#items?.byteLength ?? 0);
  }

  append(source: Source): void {
    const count = source.picked?.length ?? source.size;
    if (count === 0) return;
    const plan = this.#plan;
    const isValid = validityOf(source);
    this.#mayHoldNull ||= isValid !== undefined;
    appendBits(this.#validity, this.#rows, count, isValid);
    if (plan.layout === 'fixed') this.#values.append(cellsOf(source, plan.width));
    else if (plan.layout === 'bits') {
      const cells = cellsOf(source, 1);
      appendBits(this.#values, this.#rows, count, (row) => cells[row] !== 0);
    } else {
      const { buffer, byteOffset } = cellsOf(source, cellBytes);
      const cells = new DataView(buffer as ArrayBuffer, byteOffset, count * cellBytes);
      const offsets = this.#appendOffsets(cells, this.#items ? 8 : 0, isValid);
      if (!this.#items) appendStrings(this.#values, cells, offsets);
      this.#items?.append({
        vector: duckdb.list_vector_get_child(source.vector),
        size: duckdb.list_vector_get_size(source.vector),
        picked: itemPositions(cells, offsets),
      });
    }
    this.#rows += count;
  }

  /** Empties the column. The result is overwritten by what is appended next. */
  take(): Data {
    this.#beginOffsets();
    const { arrowType } = this.#plan;
    const { ArrayType } = arrowType;
    const [validity, offsets, values] = [this.#validity.take(), this.#offsets.take(), this.#values.take()];
    const buffers = {
      [BufferType.VALIDITY]: this.#mayHoldNull ? validity : undefined,
      [BufferType.OFFSET]: offsets.length > 0 ? new Int32Array(offsets.buffer, 0, this.#rows + 1) : undefined,
      [BufferType.DATA]: this.#items
        ? undefined
        : new ArrayType(values.buffer, 0, values.length / ArrayType.BYTES_PER_ELEMENT),
    };
    const unknownNullCount = -1;
    const children = this.#items ? [this.#items.take()] : [];
    const data = new Data(
      arrowType,
      0,
      this.#rows,
      this.#mayHoldNull ? unknownNullCount : 0,
      buffers,
      children,
    );
    this.#rows = 0;
    this.#mayHoldNull = false;
    return data;
  }

  #beginOffsets(): void {
    const hasOffsets = this.#plan.layout === 'bytes' || this.#plan.layout === 'list';
    if (hasOffsets && this.#offsets.length === 0) this.#offsets.grow(4).fill(0);
  }

  /** Gives the new cells' offsets, from their lengths at `lengthAt`. The cell of a NULL is garbage. */
  #appendOffsets(cells: DataView, lengthAt: number, isValid?: (row: number) => boolean): Int32Array {
    const count = cells.byteLength / cellBytes;
    this.#beginOffsets();
    const offsets = new Int32Array(this.#offsets.grow(4 * count).buffer, 4 * this.#rows, count + 1);
    let total = offsets[0]!;
    for (let row = 0; row < count; row++) {
      if (!isValid || isValid(row)) total += cells.getUint32(row * cellBytes + lengthAt, true);
      offsets[row + 1] = total;
    }
    if (total > this.#limits.resultBytes) throw tooLarge(this.#limits);
    return offsets;
  }
}

/** May be DuckDB's own memory, which lasts as long as the chunk. */
function cellsOf({ vector, size, picked }: Source, width: number): Uint8Array {
  const cells = duckdb.vector_get_data(vector, size * width);
  if (!picked) return cells;
  const copy = new Uint8Array(picked.length * width);
  picked.forEach((position, row) =>
    copy.set(cells.subarray(position * width, (position + 1) * width), row * width),
  );
  return copy;
}

/** Both sides keep a bit a row, set where there is a value, and no bits at all where nothing is NULL. */
function validityOf({ vector, size, picked }: Source): ((row: number) => boolean) | undefined {
  const bits: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(size / 64) * 8);
  if (!bits) return undefined;
  const isSet = (position: number): boolean => (bits[position >> 3]! & (1 << (position & 7))) !== 0;
  return picked ? (row) => isSet(picked[row]!) : isSet;
}

/** Bits past the last are left set, so that ones need no work. */
function appendBits(to: GrowingBytes, held: number, count: number, isOne?: (row: number) => boolean): void {
  const heldBytes = to.length;
  const bits = to.grow(Math.ceil((held + count) / 8) - heldBytes).fill(0xff, heldBytes);
  if (!isOne) return;
  for (let row = 0; row < count; row++)
    if (!isOne(row)) bits[(held + row) >> 3]! &= ~(1 << ((held + row) & 7));
}

function appendStrings(to: GrowingBytes, cells: DataView<ArrayBuffer>, offsets: Int32Array): void {
  // Short strings are copied with their whole 12 bytes, and the next overwrites the surplus.
  const text = to.grow(offsets.at(-1)! - offsets[0]! + longestInlineString);
  to.length -= longestInlineString;
  const view = new DataView(text.buffer);
  // Following a pointer is slow, and a value that repeats mostly has the same one.
  const rowByPointer = new Map<number, number>();
  for (let row = 0; row < offsets.length - 1; row++) {
    const cell = row * cellBytes;
    const start = offsets[row]!;
    const length = offsets[row + 1]! - start;
    if (length <= longestInlineString) {
      view.setInt32(start, cells.getInt32(cell + 4, true), true);
      view.setInt32(start + 4, cells.getInt32(cell + 8, true), true);
      view.setInt32(start + 8, cells.getInt32(cell + 12, true), true);
      continue;
    }
    const lowHalf = cells.getInt32(cell + 8, true);
    const earlier = rowByPointer.get(lowHalf);
    if (earlier !== undefined && isSameCell(cells, earlier * cellBytes, cell)) {
      text.copyWithin(start, offsets[earlier]!, offsets[earlier + 1]);
    } else {
      text.set(duckdb.get_data_from_pointer(cells.buffer, cells.byteOffset + cell + 8, length), start);
      rowByPointer.set(lowHalf, row);
    }
  }
}

function isSameCell(cells: DataView, left: number, right: number): boolean {
  for (let at = 0; at < cellBytes; at += 4)
    if (cells.getInt32(left + at) !== cells.getInt32(right + at)) return false;
  return true;
}

function itemPositions(cells: DataView, offsets: Int32Array): Uint32Array {
  const positions = new Uint32Array(offsets.at(-1)! - offsets[0]!);
  for (let row = 0, item = 0; row < offsets.length - 1; row++) {
    const first = cells.getUint32(row * cellBytes, true);
    for (let index = 0; index < offsets[row + 1]! - offsets[row]!; index++) positions[item++] = first + index;
  }
  return positions;
}
