export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

export const quoteTable = ({ schema, name }: { schema: string; name: string }): string =>
  `${quoteName(schema)}.${quoteName(name)}`;

const sentAsItIs =
  /^(U?(TINY|SMALL|BIG)INT|U?INTEGER|HUGEINT|FLOAT|DOUBLE|BOOLEAN|BLOB|DATE|TIMESTAMP[\w ]*)$/;

/** The type in which the gateway sends a column of this one (services/store/query/arrow-types.ts). */
export function typeAsSent(type: string): string {
  const item = /^(.+)\[\d*\]$/s.exec(type)?.[1];
  if (item) return `${typeAsSent(item)}[]`;
  return sentAsItIs.test(type) || /^DECIMAL\(\d+,\d+\)$/.test(type) ? type : 'VARCHAR';
}
