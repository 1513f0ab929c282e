export interface Moment {
  epochMs: number;
  /** The day as written, where the time came with the place's own offset. */
  localDate?: string;
}

export interface TrackPoint {
  /** No distance is counted from one segment to the next. */
  segment: number;
  time: Moment | null;
  position: { latitude: number; longitude: number } | null;
  elevationM: number | null;
  heartRate: number | null;
}

export interface TrackTotals {
  start: Moment | null;
  elapsedS: number | null;
  movingS: number | null;
  distanceM: number | null;
}

const earthRadiusM = 6_371_000;
const slowestMovingMps = 0.3;

export function measureTrack(points: TrackPoint[]): TrackTotals {
  let start: Moment | null = null;
  let endMs = -Infinity;
  let distanceM: number | null = null;
  let movingS = 0;
  let previous: TrackPoint | undefined;
  for (const point of points) {
    if (point.time && (!start || point.time.epochMs < start.epochMs)) start = point.time;
    endMs = Math.max(endMs, point.time?.epochMs ?? endMs);
    if (!point.position) continue;
    if (previous?.position && previous.segment === point.segment) {
      const stepM = metresBetween(previous.position, point.position);
      const stepS = point.time && previous.time ? (point.time.epochMs - previous.time.epochMs) / 1000 : 0;
      distanceM = (distanceM ?? 0) + stepM;
      if (stepS > 0 && stepM / stepS >= slowestMovingMps) movingS += stepS;
    }
    previous = point;
  }
  const elapsedS = start && (endMs - start.epochMs) / 1000;
  return { start, elapsedS, movingS: start && distanceM !== null ? movingS : null, distanceM };
}

type Position = NonNullable<TrackPoint['position']>;

/** The haversine formula; height is left out. */
function metresBetween(from: Position, to: Position): number {
  const radians = Math.PI / 180;
  const north = Math.sin(((to.latitude - from.latitude) * radians) / 2) ** 2;
  const east = Math.sin(((to.longitude - from.longitude) * radians) / 2) ** 2;
  const chord = north + Math.cos(from.latitude * radians) * Math.cos(to.latitude * radians) * east;
  return 2 * earthRadiusM * Math.asin(Math.min(1, Math.sqrt(chord)));
}
