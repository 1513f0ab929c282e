export function errorToMessage(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `1 file`, `1,200 files`. */
export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;
}

/** A SQL string literal, for text that comes from the person's data. */
export function textToSql(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}
