import { DuckDBTypeId, type DuckDBDataChunk, type DuckDBValue } from '@duckdb/node-api';
import { streamChunks, type Select } from './select.ts';
import { textToCsv, valueToCsv, valueToJson } from './text-values.ts';

export async function* encodeJson(select: Select): AsyncGenerator<Uint8Array> {
  const keys = select.columns.map(({ name }) => `${JSON.stringify(name)}:`);
  const rowToJson = (row: DuckDBValue[]): string =>
    `{${row.map((value, index) => keys[index] + valueToJson(value)).join(',')}}`;
  let isFirst = true;
  for await (const chunk of streamChunks(select)) {
    yield Buffer.from((isFirst ? '[\n' : ',\n') + rowsOf(chunk).map(rowToJson).join(',\n'));
    isFirst = false;
  }
  yield Buffer.from(isFirst ? '[]\n' : '\n]\n');
}

export async function* encodeCsv(select: Select): AsyncGenerator<Uint8Array> {
  yield Buffer.from(`${select.columns.map(({ name }) => textToCsv(name)).join(',')}\n`);
  for await (const chunk of streamChunks(select)) {
    yield Buffer.from(
      rowsOf(chunk)
        .map((row) => `${row.map(valueToCsv).join(',')}\n`)
        .join(''),
    );
  }
}

function rowsOf(chunk: DuckDBDataChunk): DuckDBValue[][] {
  const rows = chunk.getRows();
  for (let column = 0; column < chunk.columnCount; column++) {
    if (chunk.getColumnVector(column).type.typeId !== DuckDBTypeId.FLOAT) continue;
    for (const row of rows) {
      const value = row[column];
      if (typeof value === 'number') row[column] = shortestFloat32(value);
    }
  }
  return rows;
}

/** 0.1 and not 0.10000000149011612, which is the same FLOAT widened to a double. */
function shortestFloat32(value: number): number {
  const candidates = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return candidates.find((candidate) => Math.fround(candidate) === value) ?? value;
}
