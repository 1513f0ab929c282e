import duckdb from '@duckdb/node-bindings';
import { Field, makeData, RecordBatch, RecordBatchStreamWriter, Schema, Struct, util } from 'apache-arrow';
import { ArrowColumn } from './arrow-column.ts';
import { hasArrowLayout, planArrowColumn } from './arrow-types.ts';
import type { QueryLimits } from './limits.ts';
import { streamChunks, withCasts, type Select } from './select.ts';

/** A batch for each of DuckDB's chunks would cost both ends more than its bytes do. */
const batchBytes = 512 * 1024;

/** An Arrow IPC stream: the schema, record batches and the end marker. A piece lasts until the next is asked for. */
export async function* encodeArrow(select: Select, limits: QueryLimits): AsyncGenerator<Uint8Array> {
  const plans = select.columns.map(({ name, type }) => ({ name, plan: planArrowColumn(type) }));
  const schema = new Schema(plans.map(({ name, plan }) => new Field(name, plan.arrowType, true)));
  const columns = plans.map(({ plan }) => new ArrowColumn(plan, limits));
  const writer = new PieceWriter();
  let rows = 0;

  function takeBatch(): Uint8Array[] {
    const children = columns.map((column) => column.take());
    writer.write(
      new RecordBatch(schema, makeData({ type: new Struct(schema.fields), length: rows, children })),
    );
    rows = 0;
    return writer.takeWritten();
  }

  yield* writer.reset(undefined, schema).takeWritten();
  const recast = select.columns.every(({ type }) => hasArrowLayout(type))
    ? undefined
    : withCasts(select, (type) => planArrowColumn(type).sqlType);
  for await (const { chunk, rowCount: size } of streamChunks(select, recast)) {
    for (const [index, column] of columns.entries())
      column.append({ vector: duckdb.data_chunk_get_vector(chunk, index), size });
    rows += size;
    if (columns.reduce((sum, { byteLength }) => sum + byteLength, 0) >= batchBytes) yield* takeBatch();
  }
  if (rows > 0) yield* takeBatch();
  yield* writer.finish().takeWritten();
}

/** Arrow's own writer gives its bytes only at the end, or through a queue of promises. */
class PieceWriter extends RecordBatchStreamWriter {
  #pieces: Uint8Array[] = [];

  takeWritten(): Uint8Array[] {
    return this.#pieces.splice(0);
  }

  protected override _write(piece: ArrayBufferView): this {
    this.#pieces.push(util.toUint8Array(piece));
    return this;
  }
}
