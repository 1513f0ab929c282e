/**
 * Streaming XML, on saxes. The file must be well-formed, but for space before the declaration and control
 * characters, which become spaces. A DOCTYPE is passed over: nothing is fetched, and only the five predefined
 * entities and character references are read. Every fault is an InputError that names the line.
 */
import { SaxesParser } from 'saxes';
import { InputError } from '../input-error.ts';
import { cutOffError } from '../tables/text.ts';
import { decodeChunks, type ByteChunks } from './decode.ts';
import { localName, type XmlElement } from './element.ts';

export const xmlLimits = {
  depth: 64,
  /** Of the whole file. */
  characters: 2 ** 30,
  /** Of one tag, text or comment. */
  tokenCharacters: 4 * 2 ** 20,
  /** Kept in the tree at one time. What has been yielded does not count. */
  heldElements: 500_000,
  heldCharacters: 64 * 2 ** 20,
};

const exportAgain = 'Download or export it again';
const controlCharacters = /[^\P{Cc}\t\n\r\u007f-\u009f]/gu;

/**
 * Yields each element named in `records` as it closes, and leaves it out of its parent's children, so that a
 * long file needs little memory. The root comes last, with all that remains.
 */
export async function* readXml(
  chunks: ByteChunks,
  records: readonly string[] = [],
  limits: Partial<typeof xmlLimits> = {},
): AsyncGenerator<XmlElement> {
  const builder = new TreeBuilder(records, { ...xmlLimits, ...limits });
  for await (const text of decodeChunks(chunks)) yield* builder.write(text);
  yield builder.end();
}

/** As `readXml`, for text that is at hand. The space at the ends of an element's text is kept. */
export function* readXmlText(
  pieces: Iterable<string>,
  records: readonly string[] = [],
): Generator<XmlElement> {
  const builder = new TreeBuilder(records, xmlLimits, true);
  for (const text of pieces) yield* builder.write(text);
  yield builder.end();
}

interface OpenElement {
  element: XmlElement;
  elementsBefore: number;
  charactersBefore: number;
}

class TreeBuilder {
  readonly #parser = new SaxesParser();
  readonly #records: readonly string[];
  readonly #limits: typeof xmlLimits;
  readonly #keepsSpace: boolean;
  readonly #open: OpenElement[] = [];
  readonly #finished: XmlElement[] = [];
  #root: XmlElement | undefined;
  #started = false;
  #blankLines = 0;
  #characters = 0;
  #sinceToken = 0;
  #heldElements = 0;
  #heldCharacters = 0;

  constructor(records: readonly string[], limits: typeof xmlLimits, keepsSpace = false) {
    this.#keepsSpace = keepsSpace;
    this.#records = records;
    this.#limits = limits;
    this.#parser.on('opentag', ({ name, attributes }) => this.#openElement(name, attributes));
    this.#parser.on('closetag', () => this.#closeElement());
    this.#parser.on('text', (text) => this.#addText(text));
    this.#parser.on('cdata', (text) => this.#addText(text));
    this.#parser.on('error', ({ message }) => {
      const problem = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
      throw new InputError(`The XML is damaged at line ${this.#line}: ${problem}`, exportAgain);
    });
  }

  write(piece: string): XmlElement[] {
    this.#characters += piece.length;
    this.#check(this.#characters, 'characters', 'characters');
    let text = piece.replace(controlCharacters, ' ');
    if (!this.#started) {
      const trimmed = text.trimStart();
      this.#blankLines += text.slice(0, text.length - trimmed.length).split('\n').length - 1;
      this.#started = trimmed !== '';
      text = trimmed;
    }
    this.#sinceToken += text.length;
    this.#parser.write(text);
    this.#check(this.#sinceToken, 'tokenCharacters', 'characters in one tag, text or comment');
    return this.#finished.splice(0);
  }

  end(): XmlElement {
    if (!this.#started) throw new InputError('The file is empty', exportAgain);
    const unclosed = this.#open.at(-1)?.element.name.slice(0, 40);
    if (unclosed) throw cutOffError(`it ends at line ${this.#line}, inside <${unclosed}>`);
    if (!this.#root) throw cutOffError('it ends before its first element');
    this.#parser.close();
    return this.#root;
  }

  get #line(): number {
    return this.#parser.line + this.#blankLines;
  }

  #openElement(name: string, given: Record<string, string>): void {
    const attributes: Record<string, string> = Object.create(null);
    const parent = this.#open.at(-1)?.element;
    const element = { name: localName(name), attributes, text: '', children: [], parent, line: this.#line };
    this.#open.push({ element, elementsBefore: this.#heldElements, charactersBefore: this.#heldCharacters });
    this.#root ??= element;
    this.#check(this.#open.length, 'depth', 'levels of nesting');
    this.#check(++this.#heldElements, 'heldElements', 'elements to hold at once');
    this.#hold(name.length);
    for (const [key, value] of Object.entries(given)) {
      attributes[key] = value;
      // An attribute costs far more memory than its letters.
      this.#hold(key.length + value.length + 16);
    }
  }

  #closeElement(): void {
    this.#sinceToken = 0;
    const closed = this.#open.pop();
    if (!closed) return;
    const { element } = closed;
    if (!this.#keepsSpace) element.text = element.text.trim();
    if (!element.parent) return;
    if (!this.#records.includes(element.name)) return void element.parent.children.push(element);
    this.#finished.push(element);
    this.#heldElements = closed.elementsBefore;
    this.#heldCharacters = closed.charactersBefore;
  }

  #addText(text: string): void {
    const element = this.#open.at(-1)?.element;
    if (!element || (element.text === '' && text.trim() === '' && !this.#isSpaceWanted(element))) return;
    element.text += text;
    this.#hold(text.length);
  }

  #isSpaceWanted({ attributes }: XmlElement): boolean {
    return this.#keepsSpace && attributes['xml:space'] === 'preserve';
  }

  #hold(characters: number): void {
    this.#sinceToken = 0;
    this.#heldCharacters += characters;
    this.#check(this.#heldCharacters, 'heldCharacters', 'characters to hold at once');
  }

  #check(count: number, limit: keyof typeof xmlLimits, what: string): void {
    if (count <= this.#limits[limit]) return;
    throw new InputError(
      `The XML has more than ${this.#limits[limit].toLocaleString('en')} ${what}, at line ${this.#line}`,
      'Check that it is the right file, or export it in smaller parts',
    );
  }
}
