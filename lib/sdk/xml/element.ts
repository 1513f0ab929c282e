/** Names are local: a prefix such as `ns3:` is dropped, since every writer picks its own. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  /** Its own text and CDATA, trimmed. */
  text: string;
  children: XmlElement[];
  /** May still be open, with only the children read so far. */
  parent: XmlElement | undefined;
  line: number;
}

/** Every element at a path of names below `element`, in file order. */
export function elementsAt(element: XmlElement | undefined, ...path: string[]): XmlElement[] {
  let found = element ? [element] : [];
  for (const step of path)
    found = found.flatMap(({ children }) => children.filter(({ name }) => name === step));
  return found;
}

export function elementAt(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return elementsAt(element, ...path)[0];
}

/** Undefined when the element is missing or empty. */
export function textAt(element: XmlElement | undefined, ...path: string[]): string | undefined {
  return elementAt(element, ...path)?.text || undefined;
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
