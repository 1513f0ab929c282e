const longInteger = /(?:^|[:,[])\s*-?\d{16}/;

/** `JSON.parse`, but a whole number too large for a double becomes a bigint and keeps its digits. */
export function parseJson(text: string): unknown {
  // A reviver makes parsing several times slower, so it is used only where it can matter.
  if (!longInteger.test(text)) return JSON.parse(text);
  return JSON.parse(text, (_key, value: unknown, { source = '' }: { source?: string } = {}) =>
    typeof value === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(source)
      ? BigInt(source)
      : value,
  );
}

const { rawJSON } = JSON as JSON & { rawJSON(text: string): unknown };

/** `JSON.stringify`, but a bigint is written as a number. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    return JSON.stringify(value, (_key, item: unknown) =>
      typeof item === 'bigint' ? rawJSON(`${item}`) : item,
    );
  }
}
