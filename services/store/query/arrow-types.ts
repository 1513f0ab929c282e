import { DuckDBTypeId, type DuckDBType } from '@duckdb/node-api';
import * as arrow from 'apache-arrow';

/** How a DuckDB column becomes an Arrow one. */
export type ArrowPlan = {
  arrowType: arrow.DataType;
  /** The DuckDB type whose vectors have the layout that is copied. */
  sqlType: string;
} & ({ layout: 'fixed'; width: number } | { layout: 'bits' | 'bytes' } | { layout: 'list'; item: ArrowPlan });

/** The types that DuckDB and Arrow lay out alike, with their width in bytes. */
const fixedWidthTypes: Partial<Record<DuckDBTypeId, [arrow.DataType, number]>> = {
  [DuckDBTypeId.TINYINT]: [new arrow.Int8(), 1],
  [DuckDBTypeId.SMALLINT]: [new arrow.Int16(), 2],
  [DuckDBTypeId.INTEGER]: [new arrow.Int32(), 4],
  [DuckDBTypeId.BIGINT]: [new arrow.Int64(), 8],
  [DuckDBTypeId.UTINYINT]: [new arrow.Uint8(), 1],
  [DuckDBTypeId.USMALLINT]: [new arrow.Uint16(), 2],
  [DuckDBTypeId.UINTEGER]: [new arrow.Uint32(), 4],
  [DuckDBTypeId.UBIGINT]: [new arrow.Uint64(), 8],
  [DuckDBTypeId.HUGEINT]: [new arrow.Decimal(0, 38, 128), 16],
  [DuckDBTypeId.FLOAT]: [new arrow.Float32(), 4],
  [DuckDBTypeId.DOUBLE]: [new arrow.Float64(), 8],
  [DuckDBTypeId.DATE]: [new arrow.DateDay(), 4],
  [DuckDBTypeId.TIMESTAMP_S]: [new arrow.TimestampSecond(), 8],
  [DuckDBTypeId.TIMESTAMP_MS]: [new arrow.TimestampMillisecond(), 8],
  [DuckDBTypeId.TIMESTAMP]: [new arrow.TimestampMicrosecond(), 8],
  [DuckDBTypeId.TIMESTAMP_NS]: [new arrow.TimestampNanosecond(), 8],
  [DuckDBTypeId.TIMESTAMP_TZ]: [new arrow.TimestampMicrosecond('UTC'), 8],
};

const widestNarrowDecimal = 18;

/** Whether a column's vectors can be copied with no cast to its plan's `sqlType`. */
export function hasArrowLayout(type: DuckDBType): boolean {
  if (type.typeId === DuckDBTypeId.DECIMAL) return type.width > widestNarrowDecimal;
  return !type.alias && planArrowColumn(type).sqlType === type.toString();
}

export function planArrowColumn(type: DuckDBType): ArrowPlan {
  const fixed = fixedWidthTypes[type.typeId];
  if (fixed) return { layout: 'fixed', arrowType: fixed[0], width: fixed[1], sqlType: type.toString() };
  switch (type.typeId) {
    case DuckDBTypeId.BOOLEAN:
      return { layout: 'bits', arrowType: new arrow.Bool(), sqlType: 'BOOLEAN' };
    case DuckDBTypeId.BLOB:
      return { layout: 'bytes', arrowType: new arrow.Binary(), sqlType: 'BLOB' };
    case DuckDBTypeId.DECIMAL: {
      const arrowType = new arrow.Decimal(type.scale, type.width, 128);
      // DuckDB keeps a narrow decimal in fewer than Arrow's 16 bytes.
      return { layout: 'fixed', arrowType, width: 16, sqlType: `DECIMAL(38,${type.scale})` };
    }
    case DuckDBTypeId.LIST:
    case DuckDBTypeId.ARRAY: {
      const item = planArrowColumn(type.valueType);
      const arrowType = new arrow.List(new arrow.Field('item', item.arrowType, true));
      return { layout: 'list', arrowType, item, sqlType: `${item.sqlType}[]` };
    }
    default:
      return { layout: 'bytes', arrowType: new arrow.Utf8(), sqlType: 'VARCHAR' };
  }
}
