/** Each device's check: which of the rules, the shipped weights and the shared ones does best on its own past? */
import type { Outlook } from '../../../lib/contracts/model.ts';
import { ShenasError } from '../../../lib/errors.ts';
import type { SharedModel } from '../../../lib/federation/types.ts';

export type Check = Outlook['checks'][number];

export interface Candidate {
  source: 'shipped' | 'shared';
  label: string;
  model: SharedModel;
}

export type Score = Check['scores'][number];

/** Below this, the lowest of several errors is mostly luck. */
export const enoughExamples = 14;
const fewestExamples = 3;
/** How much worse than the plain rule the shipped weights may do on a short past, and still be used. */
const benefitOfDoubt = 1.15;

export function candidatesOf(shipped: SharedModel | null, shared: SharedModel | null): Candidate[] {
  const candidates: Candidate[] = [];
  if (shipped) candidates.push({ source: 'shipped', label: 'the shipped model', model: shipped });
  if (shared) candidates.push({ source: 'shared', label: 'the shared model', model: shared });
  return candidates;
}

export function areUsable(weights: number[], parameterCount: number): boolean {
  return weights.length === parameterCount && weights.every((weight) => Number.isFinite(Math.fround(weight)));
}

/** Null where the engine refuses: finite weights can still overflow a network. */
export function unlessRefused<Value>(work: Promise<Value>): Promise<Value | null> {
  return work.catch((error: unknown) => {
    if (error instanceof ShenasError && error.kind === 'invalid') return null;
    throw error;
  });
}

/**
 * `scores` begins with the plain rule, and a tie goes to the earlier. The shipped weights are signed and were
 * tested on other people, so a newcomer starts with them. The shared ones come from a coordinator that is not
 * trusted, and always have to win.
 */
export function choose<Scored extends Score>(
  scores: Scored[],
  { series, examples }: { series: string | null; examples: number },
): { chosen: Scored; check: Check } {
  const plain = scores[0]!;
  const isShort = examples < enoughExamples;
  const rule = isShort ? plain : best(scores.filter(({ source }) => source === 'rule'));
  const shipped = scores.find(({ source }) => source === 'shipped');
  const shared = scores.filter(({ source }) => source === 'shared');

  let chosen = best(scores);
  if (examples < fewestExamples) chosen = shipped ?? plain;
  else if (isShort) {
    const winner = best([plain, ...(shipped ? [shipped] : []), ...shared]);
    const isClose = shipped && errorOf(shipped) <= errorOf(plain) * benefitOfDoubt;
    chosen = winner === plain && isClose ? shipped : winner;
  }
  const gain = rule.error && chosen.error !== null ? 1 - chosen.error / rule.error : null;
  const hasModel = scores.some(({ source }) => source !== 'rule');
  const check = {
    series,
    uses: chosen.source,
    examples,
    scores: scores.map(({ source, label, error }) => ({ source, label, error })),
    gain,
    text: `Uses ${chosen.label}${series ? ` for ${series}` : ''}: ${reason()}.`,
  };
  return { chosen, check };

  function reason(): string {
    const past = `your ${examples.toLocaleString('en')} past results`;
    if (!hasModel) return 'there is no trained model yet';
    if (examples < fewestExamples) return 'you have too few past results to check a model on';
    if (chosen.source === 'rule' || gain === null) return `no model did better on ${past}`;
    const share = `${Math.abs(gain * 100).toFixed(1)}% ${gain < 0 ? 'more' : 'less'}`;
    return `${share} error than ${rule.label} on ${past}${isShort ? ', which are too few to be sure' : ''}`;
  }
}

function best<Scored extends Score>(scores: Scored[]): Scored {
  return scores.reduce((lowest, score) => (errorOf(score) < errorOf(lowest) ? score : lowest));
}

function errorOf({ error }: Score): number {
  return error ?? Infinity;
}
