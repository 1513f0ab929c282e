import { distanceUnit, formatDistance, formatMinutes, formatNumber, isImperial } from '@shenas/sdk/browser';
import type { Workout } from './summary.ts';

const onFoot = ['running', 'walking', 'hiking'];
const metresInYard = 0.9144;

export const formatSeconds = (seconds: number | null): string =>
  seconds === null ? '' : formatMinutes(seconds / 60);

/** A gym's sources write a distance of zero where they mean none. */
export const formatMetres = (metres: number | null): string => (metres ? formatDistance(metres) : '');

export const formatPulse = (rate: number | null): string => (rate ? `${formatNumber(rate, 0)} bpm` : '');

/** `1:02:03`, or `2:03`. */
export function formatClock(seconds: number): string {
  const whole = Math.round(Math.abs(seconds));
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const parts = [...(hours > 0 ? [hours] : []), minutes, whole % 60];
  const clock = parts.map((part, index) => String(part).padStart(index === 0 ? 1 : 2, '0')).join(':');
  return seconds < 0 && whole > 0 ? `-${clock}` : clock;
}

/** A pace on foot and in water, and else a speed. */
export function describePace({
  sport,
  duration_s: seconds,
  distance_m: metres,
}: Pick<Workout, 'sport' | 'duration_s' | 'distance_m'>): [label: string, value: string] {
  if (!seconds || !metres) return ['Pace', ''];
  const unit = distanceUnit();
  if (sport === 'swimming') {
    const [length, label] = isImperial('other') ? [100 * metresInYard, '100 yd'] : [100, '100 m'];
    return ['Pace', `${formatClock((seconds * length) / metres)} /${label}`];
  }
  if (onFoot.includes(sport))
    return ['Pace', `${formatClock((seconds * unit.metres) / metres)} /${unit.label}`];
  const speed = formatNumber((3600 * metres) / unit.metres / seconds, 1);
  return ['Speed', `${speed} ${unit.label === 'mi' ? 'mph' : 'km/h'}`];
}
