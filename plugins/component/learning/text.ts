import { formatDate, formatMinutes, formatMoney, formatNumber } from '@shenas/sdk/browser';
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
  if (isMinutes(unit)) return formatMinutes(value);
  return /^[A-Z]{3}$/.test(unit) ? formatMoney(value, unit, 0) : `${formatNumber(value)} ${unit}`;
}

export function dayToText(day: string, weekday?: 'short'): string {
  return formatDate(day, { weekday, day: 'numeric', month: 'short' });
}

export function spanToText({ date, until }: Forecast): string {
  return date === until ? dayToText(date, 'short') : `${dayToText(date)} to ${dayToText(until)}`;
}
