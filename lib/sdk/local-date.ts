const formatByZone = new Map<string, Intl.DateTimeFormat>();

/** The calendar day, as `YYYY-MM-DD`, that an instant falls on in an IANA time zone. */
export function instantToLocalDate(epochMs: number, timeZone: string): string {
  let format = formatByZone.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' });
    formatByZone.set(timeZone, format);
  }
  const parts = Object.fromEntries(format.formatToParts(epochMs).map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}
