// Codes that left circulation lately still fill old statements.
const codes = new Set([...Intl.supportedValuesOf('currency'), 'HRK', 'BGN']);

const codeBySign = new Map(
  Object.entries({
    '€': 'EUR',
    '£': 'GBP',
    '₹': 'INR',
    '₩': 'KRW',
    '₽': 'RUB',
    '₺': 'TRY',
    '₪': 'ILS',
    '₴': 'UAH',
    r$: 'BRL',
    us$: 'USD',
    a$: 'AUD',
    au$: 'AUD',
    c$: 'CAD',
    ca$: 'CAD',
    nz$: 'NZD',
    s$: 'SGD',
    hk$: 'HKD',
    zł: 'PLN',
    kč: 'CZK',
    ft: 'HUF',
    euro: 'EUR',
    euros: 'EUR',
    euroa: 'EUR',
  }),
);

/** Signs that several currencies share, with the likeliest first. */
const codesBySharedSign = new Map([
  ['$', ['USD', 'CAD', 'AUD', 'NZD', 'SGD', 'HKD', 'MXN']],
  ['¥', ['JPY', 'CNY']],
  ['kr', ['SEK', 'NOK', 'DKK', 'ISK']],
  ['fr', ['CHF']],
  ['rs', ['INR']],
  ['r', ['ZAR']],
]);

const regionsByCode = {
  EUR: 'AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK',
  GBP: 'GB',
  CHF: 'CH LI',
  SEK: 'SE',
  NOK: 'NO',
  DKK: 'DK',
  ISK: 'IS',
  PLN: 'PL',
  CZK: 'CZ',
  HUF: 'HU',
  RON: 'RO',
  CAD: 'CA',
  MXN: 'MX',
  BRL: 'BR',
  AUD: 'AU',
  NZD: 'NZ',
  JPY: 'JP',
  CNY: 'CN',
  INR: 'IN',
  SGD: 'SG',
  HKD: 'HK',
  ZAR: 'ZA',
};

/** The ISO 4217 code that a code or a sign stands for, unless several currencies share the sign. */
export function currencyCode(text: string): string | undefined {
  return codes.has(text.toUpperCase()) ? text.toUpperCase() : codeBySign.get(text.toLowerCase());
}

export function isCurrencyMark(text: string): boolean {
  return currencyCode(text) !== undefined || sharedSignCodes(text) !== undefined || /^\p{Sc}$/u.test(text);
}

/** A default for amounts that name no currency: the time zone's, if it fits the `$` or `kr` that they carry. */
export function likelyCurrency(timeZone: string, sharedSign = ''): string {
  const zone = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  const local = Object.entries(regionsByCode).find(([, regions]) =>
    regions.split(' ').some((region) => new Intl.Locale('und', { region }).getTimeZones()?.includes(zone)),
  )?.[0];
  const fitting = sharedSignCodes(sharedSign);
  return local && (!fitting || fitting.includes(local)) ? local : (fitting?.[0] ?? 'USD');
}

function sharedSignCodes(sign: string): string[] | undefined {
  return codesBySharedSign.get(sign.toLowerCase().replace(/\.$/, ''));
}
