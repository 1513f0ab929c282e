import type { Forecast, RoundResult } from './answers.ts';

export const resultNames: Record<RoundResult, string> = {
  counted: 'Counted',
  missed: 'Missed',
  failed: 'Failed',
};

export function isMinutes(unit: string): boolean {
  return /^min(utes)?$/.test(unit);
}

export function amountToText(value: number, unit: string): string {
  const minutes = Math.round(value);
  if (isMinutes(unit) && minutes >= 60) return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
  const number = value.toLocaleString(undefined, { maximumFractionDigits: Math.abs(value) < 10 ? 1 : 0 });
  return `${number} ${isMinutes(unit) ? 'min' : unit}`;
}

/** A day has no time zone: read as an instant, it would show as the day before west of UTC. */
export function dayToText(day: string, weekday?: 'short'): string {
  return new Date(day).toLocaleDateString(undefined, {
    timeZone: 'UTC',
    weekday,
    day: 'numeric',
    month: 'short',
  });
}

export function spanToText({ date, until }: Forecast): string {
  return date === until ? dayToText(date, 'short') : `${dayToText(date)} to ${dayToText(until)}`;
}
