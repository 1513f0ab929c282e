/** A place in the dashboard is a fragment, `#/page?name=value`, so links and the back button need no server. */

export const homePage = 'home';

export interface Address {
  page: string;
  params: URLSearchParams;
}

export type LinkParams = Record<string, string | null | undefined>;

export function currentAddress(): Address {
  const [, page, query] = /^#\/([^/?]*)[^?]*(?:\?(.*))?/s.exec(location.hash) ?? [];
  return { page: page || homePage, params: new URLSearchParams(query) };
}

/** Parameters that are empty are left out. */
export function linkTo(page: string, params: LinkParams = {}): string {
  const given = Object.entries(params).filter((entry): entry is [string, string] => Boolean(entry[1]));
  const query = new URLSearchParams(given).toString();
  return `#/${page === homePage ? '' : page}${query && '?'}${query}`;
}

/** This page, with some of its parameters changed. */
export function linkHere(changes: LinkParams): string {
  const { page, params } = currentAddress();
  return linkTo(page, { ...Object.fromEntries(params), ...changes });
}

/** A day's timeline. `focus` opens what lies behind one number: `metric:steps`, `workout:ID`, `transaction:ID`. */
export function linkToDay(date: string, focus?: string): string {
  return linkTo('day', { date, focus });
}

/** The rows behind a figure, in the SQL editor. */
export function linkToQuery(sql: string): string {
  return linkTo('explore', { sql });
}

/** `replace` keeps a change that is not worth a step back, such as a letter typed, out of the history. */
export function goTo(link: string, { replace = false }: { replace?: boolean } = {}): void {
  if (replace) location.replace(link);
  else location.hash = link;
}
