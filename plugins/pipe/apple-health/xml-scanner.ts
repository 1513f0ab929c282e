import { InputError } from '@shenas/sdk';
import { Tag } from './tag.ts';

export interface TagListener {
  /** The root has depth 0. */
  open(tag: Tag, depth: number): void;
  close(depth: number): void;
  /** May read a whole child of the root by itself, and then gives the position after it. */
  readWhole(text: string, start: number): number | undefined;
}

export const exportAgain =
  'Export again in the Health app (your picture, then Export All Health Data) and import the new zip';

const incomplete = -1;
const longestMarkup = 4 * 1024 * 1024;
const deepestNesting = 64;
const [space, bang, doubleQuote, singleQuote, slash, less, equals, greater, question] = [
  32, 33, 34, 39, 47, 60, 61, 62, 63,
];

/**
 * Finds the tags in XML that arrives in pieces, holding no more than one piece and one unfinished tag.
 * Apple's exports are not always well-formed, so declarations go unparsed and control characters pass as space.
 */
export class XmlScanner {
  readonly #listener: TagListener;
  readonly #openNames: string[] = [];
  #text = '';
  #linesBefore = 0;
  #tagStart = 0;
  #sawRoot = false;

  constructor(listener: TagListener) {
    this.#listener = listener;
  }

  /** The line of the tag in hand. */
  get line(): number {
    return this.#linesBefore + countLines(this.#text, this.#tagStart) + 1;
  }

  write(piece: string): void {
    // Joining gives a flat string, which is quicker to index than the rope that + gives.
    const text = (this.#text = [this.#text, piece].join(''));
    let start = text.indexOf('<');
    while (start !== -1) {
      this.#tagStart = start;
      const end = this.#readMarkup(text, start);
      if (end === incomplete) break;
      start = text.indexOf('<', end);
    }
    const consumed = start === -1 ? text.length : start;
    if (text.length - consumed > longestMarkup) throw this.#damaged('a tag or comment never ends');
    this.#linesBefore += countLines(text, consumed);
    this.#text = text.slice(consumed);
    this.#tagStart = 0;
  }

  end(): void {
    if (this.#sawRoot && this.#openNames.length === 0 && this.#text === '') return;
    throw new InputError(
      `The export is truncated: it ends at line ${this.line}, before </HealthData>`,
      exportAgain,
    );
  }

  /** Each reader returns the position after what it read. */
  #readMarkup(text: string, start: number): number {
    if (start + 1 >= text.length) return incomplete;
    const kind = text.charCodeAt(start + 1);
    if (kind === slash) return this.#readClosingTag(text, start);
    if (kind === question) return after(text, '?>', start + 2);
    if (kind !== bang) {
      const end = this.#openNames.length === 1 ? this.#listener.readWhole(text, start) : undefined;
      return end ?? this.#readOpeningTag(text, start);
    }
    if (text.startsWith('<!--', start)) return after(text, '-->', start + 4);
    if (text.startsWith('<![CDATA[', start)) return after(text, ']]>', start);
    // The rest of a declaration is skipped as text, so its brackets need not balance.
    return text.length - start < '<![CDATA['.length ? incomplete : start + 2;
  }

  #readClosingTag(text: string, start: number): number {
    const end = after(text, '>', start);
    if (end === incomplete) return incomplete;
    const name = text.slice(start + 2, end - 1).trim();
    const expected = this.#openNames.pop();
    if (name !== expected) {
      throw this.#damaged(expected ? `<${expected}> is not closed` : 'a closing tag has no opening one');
    }
    this.#listener.close(this.#openNames.length);
    return end;
  }

  #readOpeningTag(text: string, start: number): number {
    let at = endOfName(text, start + 1);
    const name = text.slice(start + 1, at);
    const attributes: string[] = [];
    for (;;) {
      at = skipSpace(text, at);
      if (at >= text.length) return incomplete;
      const code = text.charCodeAt(at);
      if (code === greater || code === slash) break;
      at = this.#readAttribute(text, at, attributes);
      if (at === incomplete) return incomplete;
    }
    const isEmpty = text.charCodeAt(at) === slash;
    if (isEmpty && ++at >= text.length) return incomplete;
    if (name === '' || text.charCodeAt(at) !== greater) throw this.#damaged('a tag is malformed');

    const depth = this.#openNames.length;
    if (depth > deepestNesting) throw this.#damaged(`<${name}> is not closed`);
    this.#sawRoot = true;
    this.#listener.open(new Tag(name, attributes), depth);
    if (isEmpty) this.#listener.close(depth);
    else this.#openNames.push(name);
    return at + 1;
  }

  #readAttribute(text: string, start: number, attributes: string[]): number {
    const nameEnd = endOfName(text, start);
    const equalsAt = skipSpace(text, nameEnd);
    const quoteAt = skipSpace(text, equalsAt + 1);
    if (quoteAt >= text.length) return incomplete;
    const quote = text.charCodeAt(quoteAt);
    if (text.charCodeAt(equalsAt) !== equals || (quote !== doubleQuote && quote !== singleQuote)) {
      throw this.#damaged('an attribute is malformed');
    }
    const valueEnd = text.indexOf(quote === doubleQuote ? '"' : "'", quoteAt + 1);
    if (valueEnd === -1) return incomplete;
    attributes.push(text.slice(start, nameEnd), text.slice(quoteAt + 1, valueEnd));
    return valueEnd + 1;
  }

  #damaged(problem: string): InputError {
    return new InputError(`The export is damaged at line ${this.line}: ${problem}`, exportAgain);
  }
}

function after(text: string, marker: string, from: number): number {
  const at = text.indexOf(marker, from);
  return at === -1 ? incomplete : at + marker.length;
}

function skipSpace(text: string, from: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) <= space) at++;
  return at;
}

function endOfName(text: string, from: number): number {
  let at = from;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= greater && (code <= space || code === slash || code >= less)) break;
  }
  return at;
}

function countLines(text: string, end: number): number {
  let lines = 0;
  for (let at = text.indexOf('\n'); at !== -1 && at < end; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}
