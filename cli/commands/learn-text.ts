import type { Budget, ModelStatus, PastRound, Trial } from '../../lib/contracts/learner.ts';
import { counted } from '../output.ts';

export function budgetToLines({ spent, limit, left, delta, rounds, roundsWithoutNoise }: Budget): string[] {
  const inAll = `epsilon ${spent.toFixed(2)} of ${limit} spent on ${counted(rounds, 'round')} in 365 days`;
  const unbounded = `Besides those, ${counted(roundsWithoutNoise, 'round')} had no noise, and so no epsilon at all.`;
  return [
    `Budget: ${inAll}, ${left.toFixed(2)} left (delta ${delta.toExponential()}).`,
    ...(roundsWithoutNoise > 0 ? [unbounded] : []),
  ];
}

export function trialToText({ noise, fromZero, minimum }: Trial): string {
  return [
    ...(noise ? [] : ['no noise']),
    ...(fromZero ? ['from zero'] : []),
    ...(minimum === null ? [] : [`at least ${minimum} people`]),
  ].join(', ');
}

export function joinedToText(joined: ModelStatus['joined']): string {
  if (!joined) return 'no';
  const trial = trialToText(joined);
  return `yes, ${joined.here ? 'this device' : joined.deviceName} trains${trial && ` (a trial: ${trial})`}`;
}

export function roundToText({ round, result, participants, reason }: PastRound): string {
  const among = participants === null ? '' : ` among ${participants}`;
  return result === 'counted'
    ? `Round ${round} counted${among}.`
    : `Round ${round} ${result}. ${reason ?? ''}`;
}
