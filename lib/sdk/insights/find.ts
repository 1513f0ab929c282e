/** Which daily metrics move together. docs/insights.md gives the method and its measured error rates. */
import { forEachPair, testLink, type Link } from './link.ts';
import { areRelated, compareByTimeOfDay } from './names.ts';
import type { Series } from './series.ts';
import { pToQ } from './statistics.ts';
import { seriesToSurprises, type Surprises } from './surprises.ts';

export interface Finding {
  /** `a` comes `lagDays` before `b`. */
  a: string;
  b: string;
  lagDays: 0 | 1;
  /** The difference in `b` that goes with one unit more of `a`, in their stored units. */
  effect: number;
  correlation: number;
  /** The least false discovery rate at which this is a finding. */
  q: number;
  /** Each day of `a`, and how far both were from what trend, weekday and the day before led one to expect. */
  points: { day: number; a: number; b: number }[];
}

export interface Analysis {
  /** The surest first. */
  findings: Finding[];
  /** The metrics that were compared with another. */
  metrics: string[];
  tests: number;
  /** Pairs that were taken for one thing measured twice. */
  twins: [string, string][];
}

const falseDiscoveryRate = 0.05;
const twinCorrelation = 0.9;
/** Over many years, what little the fit leaves of a shared rhythm would otherwise count. */
const leastCorrelation = 0.1;

export function analyse(series: Series[]): Analysis {
  const all = series
    .flatMap((one) => seriesToSurprises(one) ?? [])
    .toSorted((a, b) => compareByTimeOfDay(a.name, b.name));
  const pairs = all.flatMap((a, index) => all.slice(index + 1).map((b) => comparePair(a, b)));
  const tested = pairs.flatMap((pair) => pair.tested.map((link) => ({ link, siblings: pair.links })));
  const qs = pToQ(tested.map(({ link }) => link.p));
  const findings = tested
    .map((test, index) => ({ ...test, q: qs[index]! }))
    .filter(({ link, q }) => q <= falseDiscoveryRate && Math.abs(link.correlation) >= leastCorrelation)
    .filter(({ link, siblings }) => !siblings.some((other) => isEcho(link, other)))
    .toSorted((one, other) => one.link.p - other.link.p)
    .map(({ link, q }) => linkToFinding(link, q))
    // Where ranks and amounts disagree on the direction, no sentence would be true.
    .filter(({ effect, correlation }) => effect * correlation > 0);
  return {
    findings,
    metrics: [...new Set(tested.flatMap(({ link }) => [link.a.name, link.b.name]))],
    tests: tested.length,
    twins: pairs.filter(({ links, tested: own }) => own.length < links.length).map(({ names }) => names),
  };
}

function comparePair(a: Surprises, b: Surprises): { names: [string, string]; links: Link[]; tested: Link[] } {
  const links = [testLink(a, b, 0), testLink(a, b, 1), testLink(b, a, 1)].filter(
    (link) => link !== undefined,
  );
  const areTwins = links.some(({ correlation }) => Math.abs(correlation) >= twinCorrelation);
  const leastLag = areRelated(a.name, b.name) ? 1 : 0;
  return {
    names: [a.name, b.name],
    links,
    tested: areTwins ? [] : links.filter(({ lag }) => lag >= leastLag),
  };
}

/** When metrics linger, a strong link shows again, fainter, a day to either side. */
function isEcho(link: Link, stronger: Link): boolean {
  if (Math.abs(stronger.correlation) <= Math.abs(link.correlation)) return false;
  const echo =
    Math.abs(stronger.correlation) * Math.max(Math.abs(link.a.carryOver), Math.abs(link.b.carryOver));
  return Math.abs(link.correlation) < echo + 2 / Math.sqrt(link.n);
}

function linkToFinding(link: Link, q: number): Finding {
  const { a, b, lag, correlation } = link;
  const points: Finding['points'] = [];
  forEachPair(link, (inA, inB) => points.push({ day: a.days[inA]!, a: a.amounts[inA]!, b: b.amounts[inB]! }));
  const products = points.reduce((sum, point) => sum + point.a * point.b, 0);
  const squares = points.reduce((sum, point) => sum + point.a ** 2, 0);
  return { a: a.name, b: b.name, lagDays: lag, effect: products / squares, correlation, q, points };
}
