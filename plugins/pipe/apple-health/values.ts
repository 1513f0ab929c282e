export interface Moment {
  /** ISO 8601, with the offset as written. */
  iso: string;
  offsetMin: number;
}

const usualDay = String.raw`(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)`;
/** A pattern for what the Health app writes, but for 29 February. */
export const usualMoment = String.raw`(?:19|20)\d\d-${usualDay} (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d [+-](?:0\d|1[0-4])[0-5]\d`;
const onlyUsualMoment = new RegExp(`^${usualMoment}$`);
const [minus, zero, colon, letterT] = [45, 48, 58, 84];
// Phones set to a 12-hour clock have written "9:05:00 PM". Years of other calendars do not match.
const anyMoment =
  /^((?:19|20)\d\d-\d\d-\d\d)(?:T|\s+)(\d\d?)[:.]([0-5]\d)[:.]([0-5]\d(?:\.\d{1,6})?)\s*(?:([ap])\.?\s?m\.?)?\s*(?:Z|([+-](?:0\d|1[0-4])):?([0-5]\d))$/i;

/** Reads `2025-02-03 08:00:00 -0800`. Null for what is not a real date and time with an offset. */
export function parseMoment(text: string | null): Moment | null {
  if (text === null) return null;
  if (onlyUsualMoment.test(text)) return { iso: usualToIso(text, 0), offsetMin: usualOffsetAt(text, 0) };

  const match = anyMoment.exec(text);
  if (!match) return null;
  const [, date = '', hourText, minute, second, half, offsetHours = '+00', offsetMinutes = '00'] = match;
  let hour = Number(hourText);
  if (hour > (half ? 12 : 23) || !isCalendarDate(date)) return null;
  if (half) hour = (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
  return moment(date, `${String(hour).padStart(2, '0')}:${minute}:${second}`, offsetHours, offsetMinutes);
}

/** From character codes, since a string joined from slices takes JSON.stringify off its fast path. */
export function usualToIso(text: string, at: number): string {
  const c = (index: number): number => text.charCodeAt(at + index);
  // prettier-ignore
  return String.fromCharCode(
    c(0), c(1), c(2), c(3), minus, c(5), c(6), minus, c(8), c(9), letterT,
    c(11), c(12), colon, c(14), c(15), colon, c(17), c(18), c(20), c(21), c(22), colon, c(23), c(24),
  );
}

export function usualOffsetAt(text: string, at: number): number {
  const digit = (index: number): number => text.charCodeAt(at + index) - zero;
  const minutes = digit(21) * 600 + digit(22) * 60 + digit(23) * 10 + digit(24);
  return text.charCodeAt(at + 20) === minus ? 0 - minutes : minutes;
}

function moment(date: string, time: string, offsetHours: string, offsetMinutes: string): Moment {
  const minutes = offsetHours.startsWith('-') ? -Number(offsetMinutes) : Number(offsetMinutes);
  return {
    iso: `${date}T${time}${offsetHours}:${offsetMinutes}`,
    offsetMin: Number(offsetHours) * 60 + minutes,
  };
}

function isCalendarDate(date: string): boolean {
  return new Date(date).getUTCDate() === Number(date.slice(8));
}

const plainNumber = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d\d?)?$/i;
// "1,000" could be either, so a comma before exactly three digits is not read.
const decimalComma = /^[+-]?\d+,(?!\d{3}$)\d+$/;

export function parseNumber(text: string | null): number | null {
  if (text === null || text.length > 100) return null;
  if (plainNumber.test(text)) return Number(text);
  return decimalComma.test(text) ? Number(text.replace(',', '.')) : null;
}
