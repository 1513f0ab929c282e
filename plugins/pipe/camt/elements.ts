import { elementsAt, type XmlElement } from '@shenas/sdk/xml';

export type Element = XmlElement;

export function findAll(element: Element, path: string): Element[] {
  return elementsAt(element, ...path.split('/'));
}

export function find(element: Element, path: string): Element | undefined {
  return findAll(element, path)[0];
}

/** The first of `paths` that has text, since the versions keep one value in different places. */
export function textAt(element: Element, ...paths: string[]): string | undefined {
  return paths
    .flatMap((path) => findAll(element, path))
    .map(({ text }) => tidy(text))
    .find(Boolean);
}

export function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').trim().normalize();
}
