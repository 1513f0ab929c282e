/** Lays a route flat around its own middle, which is true to within a percent over a day's ride. */
import type { Track } from './workout.ts';

const metresInDegree = 111_195;
/** A smaller route is drawn small, so that the drift of a receiver at rest does not look like a journey. */
const leastExtentM = 100;

export interface Point {
  x: number;
  y: number;
}

export interface RouteShape {
  /** North is up, and both axes have one scale. */
  points: Point[];
  metresPerUnit: number;
}

/** Fits the route in a box around 0, 0. Null when it has fewer than two positions. */
export function trackToShape(
  { lat, lon }: Pick<Track, 'lat' | 'lon'>,
  box: { width: number; height: number },
): RouteShape | null {
  const fixes = (lat ?? []).flatMap((north, index) => {
    const east = lon?.[index];
    return Number.isFinite(north) && Number.isFinite(east)
      ? [{ north: Number(north), east: Number(east) }]
      : [];
  });
  const [first] = fixes;
  if (!first || fixes.length < 2) return null;
  const narrowing = Math.cos((middleOf(fixes.map(({ north }) => north)) * Math.PI) / 180);
  // The short way round from the start, so that a route may cross the 180th meridian.
  const xs = fixes.map(({ east }) => (((east - first.east + 540) % 360) - 180) * narrowing * metresInDegree);
  const ys = fixes.map(({ north }) => -north * metresInDegree);
  const metresPerUnit = Math.max(extentOf(xs) / box.width, extentOf(ys) / box.height);
  const [middleX, middleY] = [middleOf(xs), middleOf(ys)];
  return {
    points: xs.map((x, index) => ({
      x: (x - middleX) / metresPerUnit,
      y: ((ys[index] ?? middleY) - middleY) / metresPerUnit,
    })),
    metresPerUnit,
  };
}

/** The greatest of 1, 2, 5, 10, 20 and so on, or of their tenths, that is within the limit. */
export function roundDown(limit: number): number {
  const power = 10 ** Math.floor(Math.log10(limit));
  return ([5, 2].find((step) => step * power <= limit) ?? 1) * power;
}

const middleOf = (values: number[]): number => (Math.min(...values) + Math.max(...values)) / 2;
const extentOf = (values: number[]): number =>
  Math.max(Math.max(...values) - Math.min(...values), leastExtentM);
