/** How one DuckDB value is written in JSON and in CSV. */
import {
  DuckDBArrayValue,
  DuckDBDateValue,
  DuckDBDecimalValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBTimestampMillisecondsValue,
  DuckDBTimestampNanosecondsValue,
  DuckDBTimestampSecondsValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  DuckDBUnionValue,
  type DuckDBValue,
} from '@duckdb/node-api';

export function valueToJson(value: DuckDBValue): string {
  if (value === null || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (typeof value === 'number' && Number.isFinite(value)) return String(value);
  if (value instanceof DuckDBUnionValue) return valueToJson(value.value);
  return nestedToJson(value) ?? JSON.stringify(scalarToText(value));
}

export function valueToCsv(value: DuckDBValue): string {
  if (value === null) return '';
  if (typeof value === 'string') return textToCsv(value);
  if (value instanceof DuckDBUnionValue) return valueToCsv(value.value);
  const text = nestedToJson(value) ?? scalarToText(value);
  const isNumber = typeof value !== 'object' || value instanceof DuckDBDecimalValue;
  return isNumber ? text : textToCsv(text);
}

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. Empty text is quoted, unlike NULL. */
export function textToCsv(text: string): string {
  const looksLikeFormula = /^(\s*[=+\-@]|[\t\r])/.test(text) && !/^-\d+([.,]\d+)?$/.test(text);
  const inert = looksLikeFormula ? `'${text}` : text;
  // Where a spreadsheet splits at semicolons or tabs, what follows one would begin a cell.
  return inert === '' || /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function nestedToJson(value: DuckDBValue): string | undefined {
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue) {
    return `[${value.items.map(valueToJson).join(',')}]`;
  }
  if (value instanceof DuckDBStructValue) return entriesToJson(Object.entries(value.entries));
  if (value instanceof DuckDBMapValue) {
    return entriesToJson(value.entries.map((entry) => [scalarToText(entry.key), entry.value]));
  }
  return undefined;
}

function entriesToJson(entries: [string, DuckDBValue][]): string {
  return `{${entries.map(([key, value]) => `${JSON.stringify(key)}:${valueToJson(value)}`).join(',')}}`;
}

function scalarToText(value: DuckDBValue): string {
  if (typeof value !== 'object') return String(value);
  if (value instanceof DuckDBDecimalValue) return value.toString().replace(/(\.\d\d\d*?)0+$/, '$1');
  if (value instanceof DuckDBDateValue && !value.isFinite) return value.days > 0 ? 'infinity' : '-infinity';
  if (value instanceof DuckDBTimestampTZValue)
    return timestampToIso(new DuckDBTimestampValue(value.micros), 'Z');
  const hasNoZone =
    value instanceof DuckDBTimestampValue ||
    value instanceof DuckDBTimestampSecondsValue ||
    value instanceof DuckDBTimestampMillisecondsValue ||
    value instanceof DuckDBTimestampNanosecondsValue;
  return hasNoZone ? timestampToIso(value, '') : String(value);
}

function timestampToIso(timestamp: DuckDBValue, zone: string): string {
  return String(timestamp).replace(/ (\d\d:[\d:.]+)$/, `T$1${zone}`);
}
