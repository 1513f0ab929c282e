/**
 * The person's list once `source` has changed places with the one before it in `group`. It names no more of the
 * group than it must, so that the rest, and sources yet to come, keep their usual order.
 */
export function withRaised(chosen: string[], group: string[], source: string): string[] {
  const index = group.indexOf(source);
  const passed = group[index - 1];
  if (passed === undefined) return chosen;
  const named = [...new Set([...chosen, ...group.slice(0, index + 1)])];
  return named.map((each) => (each === source ? passed : each === passed ? source : each));
}
