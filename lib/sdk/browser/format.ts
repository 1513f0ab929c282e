/** Numbers, dates and units as the person's locale writes them. */
import type { Period, Span } from './days.ts';
import { isImperial } from './preferences.ts';

export const metresInMile = 1609.344;

// A formatter takes far longer to make than to use.
const formatByOptions = new Map<string, Intl.NumberFormat | Intl.DateTimeFormat>();

function cached<Options, Format extends Intl.NumberFormat | Intl.DateTimeFormat>(
  Maker: new (locale: undefined, options: Options) => Format,
  options: Options,
): Format {
  const key = Maker.name + JSON.stringify(options);
  if (!formatByOptions.has(key)) formatByOptions.set(key, new Maker(undefined, options));
  return formatByOptions.get(key) as Format;
}

const numbers = (options: Intl.NumberFormatOptions): Intl.NumberFormat => cached(Intl.NumberFormat, options);
const days = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  cached(Intl.DateTimeFormat, { ...options, timeZone: 'UTC' });

/** Without `digits`, about three significant ones, and every digit before the point. */
export function formatNumber(value: number, digits?: number): string {
  if (digits !== undefined)
    return numbers({ maximumFractionDigits: digits, signDisplay: 'negative' }).format(value);
  return numbers(
    Math.abs(value) >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  ).format(value);
}

export function formatCompact(value: number): string {
  return numbers({ notation: 'compact', maximumSignificantDigits: 3 }).format(value);
}

/** Give a decimal as the text that a query returns, so that it does not pass through a float. */
export function formatMoney(amount: string | number, currency: string | null, digits?: number): string {
  const value = amount as `${number}`;
  // Intl throws on anything but three letters, and a source may name its currency otherwise.
  if (currency && /^[A-Za-z]{3}$/.test(currency))
    return numbers({ style: 'currency', currency, maximumFractionDigits: digits }).format(value);
  const plain = numbers({ minimumFractionDigits: digits ?? 2, maximumFractionDigits: digits ?? 10 });
  return `${plain.format(value)} ${currency ?? ''}`.trim();
}

export function formatMinutes(minutes: number): string {
  const total = Math.round(Math.abs(minutes));
  const sign = minutes < 0 && total > 0 ? '-' : '';
  const hours = Math.floor(total / 60);
  if (hours === 0) return `${sign}${total} min`;
  return `${sign}${formatNumber(hours, 0)} h${total % 60 === 0 ? '' : ` ${total % 60} min`}`;
}

export function distanceUnit(): { metres: number; label: string } {
  return isImperial('distance') ? { metres: metresInMile, label: 'mi' } : { metres: 1000, label: 'km' };
}

export function formatDistance(metres: number): string {
  const { metres: size, label: unit } = distanceUnit();
  return `${formatNumber(metres / size, metres / size < 100 ? 2 : 0)} ${unit}`;
}

export function formatHeight(metres: number): string {
  return isImperial('other') ? `${formatNumber(metres / 0.3048, 0)} ft` : `${formatNumber(metres, 0)} m`;
}

export function formatDate(
  date: string,
  options: Intl.DateTimeFormatOptions = { dateStyle: 'medium' },
): string {
  return days(options).format(new Date(date));
}

/** The time of day of an instant, in the person's zone. */
export function formatTime(instant: string | number, timeZone: string): string {
  return cached(Intl.DateTimeFormat, { timeStyle: 'short', timeZone } as const).format(new Date(instant));
}

/** The day and time of an instant, in the person's zone. */
export function formatInstant(instant: string | number, timeZone: string): string {
  const options = { dateStyle: 'medium', timeStyle: 'short', timeZone } as const;
  return cached(Intl.DateTimeFormat, options).format(new Date(instant));
}

export function formatSpan({ from, to }: Pick<Span, 'from' | 'to'>): string {
  return days({ dateStyle: 'medium' }).formatRange(new Date(from), new Date(to));
}

export function periodToTick(start: string, period: Period): string {
  if (period === 'year') return start.slice(0, 4);
  return formatDate(
    start,
    period === 'month' ? { month: 'short', year: 'numeric' } : { month: 'short', day: 'numeric' },
  );
}

export function periodToLabel(start: string, period: Period): string {
  if (period === 'day') return formatDate(start);
  return period === 'week' ? `Week of ${formatDate(start)}` : periodToTick(start, period);
}

/** `trail_running` as `Trail running`. */
export function nameToTitle(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll(/[_-]/g, ' ');
}
