import duckdb from '@duckdb/node-bindings';
import { Field, makeData, RecordBatch, RecordBatchStreamWriter, Schema, Struct, util } from 'apache-arrow';
import { hasArrowLayout, planArrowColumn } from './arrow-types.ts';
import { copyVector } from './arrow-vectors.ts';
import type { QueryLimits } from './limits.ts';
import { Scratch } from './scratch.ts';
import { streamChunks, withCasts, type Select } from './select.ts';

/** An Arrow IPC stream: the schema, a record batch for each DuckDB chunk, and the end marker. Each piece is overwritten by the next. */
export async function* encodeArrow(select: Select, limits: QueryLimits): AsyncGenerator<Uint8Array> {
  const columns = select.columns.map(({ name, type }) => ({ name, plan: planArrowColumn(type) }));
  const schema = new Schema(columns.map(({ name, plan }) => new Field(name, plan.arrowType, true)));
  const scratch = new Scratch();
  const writer = new PieceWriter();
  yield writer.reset(undefined, schema).takeWritten(scratch);

  const recast = select.columns.every(({ type }) => hasArrowLayout(type))
    ? undefined
    : withCasts(select, (type) => planArrowColumn(type).sqlType);
  for await (const { chunk, rowCount: size } of streamChunks(select, recast)) {
    scratch.reset();
    const children = columns.map(({ plan }, index) =>
      copyVector(plan, { vector: duckdb.data_chunk_get_vector(chunk, index), size, scratch }, limits),
    );
    const batch = new RecordBatch(
      schema,
      makeData({ type: new Struct(schema.fields), length: size, children }),
    );
    writer.write(batch);
    yield writer.takeWritten(scratch);
  }
  yield writer.finish().takeWritten(scratch);
}

/** Arrow's own writer gives its bytes only at the end, or through a queue of promises. */
class PieceWriter extends RecordBatchStreamWriter {
  #pieces: Uint8Array[] = [];

  takeWritten(scratch: Scratch): Uint8Array {
    const joined = scratch.take(this.#pieces.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const piece of this.#pieces.splice(0)) {
      joined.set(piece, at);
      at += piece.length;
    }
    return joined;
  }

  protected override _write(piece: ArrayBufferView): this {
    this.#pieces.push(util.toUint8Array(piece));
    return this;
  }
}
