/** A page is the components that name it in their manifest. Its address is a fragment, so history works by itself. */
import { homePage, linkTo, nameToTitle } from '@shenas/sdk/browser';
import type { Component } from './components.ts';

/** Where dragged files are taken, so that the outcome is seen. */
export const dropPage = 'sources';

/** The menu sets pages from this order on apart: they manage shenas, and the others show data. */
const firstManagingOrder = 80;

export interface Page {
  name: string;
  title: string;
  href: string;
  isManaging: boolean;
  components: Component[];
}

/** The home page first, then the others in the order of their first components. */
export function componentsToPages(all: Component[]): Page[] {
  return [...new Set([homePage, ...all.map(({ page }) => page)])].map((name) => {
    const components = all.filter(({ page }) => page === name);
    return {
      name,
      title: name === homePage ? 'Today' : nameToTitle(name),
      href: linkTo(name),
      isManaging: name !== homePage && (components[0]?.plugin.order ?? 0) >= firstManagingOrder,
      components,
    };
  });
}
