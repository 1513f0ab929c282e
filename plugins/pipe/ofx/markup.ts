export interface Tag {
  /** Upper case, without a namespace prefix. */
  name: string;
  closing: boolean;
  /** What follows the tag up to the next one, with entities resolved. */
  text: string;
  line: number;
}

// An unclosed comment or CDATA runs to the end of the file, which else would be searched again for each one.
const markup =
  /<!\[CDATA\[([^]*?)(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<\?[^<>]*>|<(\/?)(?:\w+:)?([A-Za-z][\w.]*)(?:\s+[\w:.-]+\s*=[^<>]*|\s*\/?)>/g;
const freeTextTags = new Set(['NAME', 'MEMO']);
const characterByEntity = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' }),
);

/** A flat list serves both versions: OFX 1 is SGML, whose values have no end tags, and OFX 2 is XML. */
export function readTags(text: string): Tag[] {
  const tags: Tag[] = [];
  const upperCaseTags = text.includes('<STMTTRN>');
  let [position, line] = [0, 1];
  for (const match of text.matchAll(markup)) {
    const [whole, cdata, slash, name] = match;
    const between = text.slice(position, match.index);
    const open = tags.at(-1);
    if (open) open.text += resolveEntities(between) + (cdata ?? '');
    line += countLineEnds(between);
    if (name) {
      // Banks leave "<b>" in a payee unescaped.
      const insideText = open && !open.closing && freeTextTags.has(open.name) && !between.includes('\n');
      if (insideText && upperCaseTags && name !== name.toUpperCase()) open.text += whole;
      else tags.push({ name: name.toUpperCase(), closing: slash === '/', text: '', line });
    }
    line += countLineEnds(whole);
    position = match.index + whole.length;
  }
  return tags.map((tag) => ({ ...tag, text: tag.text.replace(/\s+/g, ' ').trim().normalize() }));
}

function countLineEnds(text: string): number {
  return text.split('\n').length - 1;
}

function resolveEntities(text: string): string {
  return text.replace(/&(#\d+|#x[\da-f]+|[a-z]+);/gi, (entity, name: string) => {
    if (!name.startsWith('#')) return characterByEntity.get(name.toLowerCase()) ?? entity;
    const codePoint = Number(`0${name.slice(1)}`);
    const isCharacter = codePoint > 0 && codePoint <= 0x10ffff && (codePoint < 0xd800 || codePoint > 0xdfff);
    return isCharacter ? String.fromCodePoint(codePoint) : entity;
  });
}
