import duckdb from '@duckdb/node-bindings';
import { Field, makeData, RecordBatch, RecordBatchStreamWriter, Schema, Struct } from 'apache-arrow';
import { hasArrowLayout, planArrowColumn } from './arrow-types.ts';
import { copyVector } from './arrow-vectors.ts';
import type { QueryLimits } from './limits.ts';
import { streamChunks, withCasts, type Select } from './select.ts';

const endMarkerBytes = 8;

/** An Arrow IPC stream: the schema, a record batch for each DuckDB chunk, and the end marker. */
export async function* encodeArrow(select: Select, limits: QueryLimits): AsyncGenerator<Uint8Array> {
  const columns = select.columns.map(({ name, type }) => ({ name, plan: planArrowColumn(type) }));
  const schema = new Schema(columns.map(({ name, plan }) => new Field(name, plan.arrowType, true)));
  const emptyStream = writeStream(schema);
  const schemaBytes = emptyStream.length - endMarkerBytes;
  yield emptyStream.subarray(0, schemaBytes);

  const recast = select.columns.every(({ type }) => hasArrowLayout(type))
    ? undefined
    : withCasts(select, (type) => planArrowColumn(type).sqlType);
  for await (const { chunk, rowCount: size } of streamChunks(select, recast)) {
    const children = columns.map(({ plan }, index) =>
      copyVector(plan, { vector: duckdb.data_chunk_get_vector(chunk, index), size }, limits),
    );
    const batch = new RecordBatch(
      schema,
      makeData({ type: new Struct(schema.fields), length: size, children }),
    );
    yield writeStream(schema, batch).subarray(schemaBytes, -endMarkerBytes);
  }
  yield emptyStream.subarray(schemaBytes);
}

/** Arrow's writer gives only whole streams at once, so each batch is cut out of a stream of its own. */
function writeStream(schema: Schema, batch?: RecordBatch): Uint8Array {
  const writer = new RecordBatchStreamWriter().reset(undefined, schema);
  if (batch) writer.write(batch);
  return writer.finish().toUint8Array(true);
}
