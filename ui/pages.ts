/** A page is the components that name it in their manifest. Its address is a fragment, so history works by itself. */
import type { Component } from './components.ts';

export const homePage = 'home';

export interface Page {
  name: string;
  title: string;
  href: string;
  components: Component[];
}

/** The home page first, then the others in the order of their first components. */
export function componentsToPages(components: Component[]): Page[] {
  return [...new Set([homePage, ...components.map(({ page }) => page)])].map((name) => ({
    name,
    title: name.charAt(0).toUpperCase() + name.slice(1).replaceAll('-', ' '),
    href: name === homePage ? '#/' : `#/${name}`,
    components: components.filter(({ page }) => page === name),
  }));
}

export function pageInAddress(): string {
  return /^#\/([^/?]+)/.exec(location.hash)?.[1] ?? homePage;
}
