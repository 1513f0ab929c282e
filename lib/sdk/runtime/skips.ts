/** Rows that were left out for one reason. */
export interface Skipped {
  reason: string;
  rows: number;
}

export const maxReasons = 50;
export const maxReasonCharacters = 500;

/** Adds to a tally in place. A pipe that gives each row a reason of its own still has them all counted. */
export function countSkipped(tally: Skipped[], reason: string, rows = 1): void {
  if (!(Number.isSafeInteger(rows) && rows > 0)) return;
  const wanted = reason.slice(0, maxReasonCharacters);
  const isFull = tally.length >= maxReasons - 1 && !tally.some((each) => each.reason === wanted);
  const kept = isFull ? 'for other reasons' : wanted;
  const counted = tally.find((each) => each.reason === kept);
  if (counted) counted.rows += rows;
  else tally.push({ reason: kept, rows });
}
