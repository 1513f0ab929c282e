const characterByEntity = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: ' ' }),
);
const tagNamed = (names: string): string => `</?(?:${names})(?: [a-z-]+="[^"<>]*")* ?/?>`;
const inlineTag = new RegExp(tagNamed('b|i|u|s|strike|del|strong|em|mark|span|font|a'), 'gi');
const blockEdge = new RegExp(`(?:${tagNamed('p|div|ul|ol|li|h[1-6]|blockquote')})+`, 'gi');

/** Takes out only the tags that an editor writes, so that "<3" and "a < b" stay. */
export function noteToText(note: string): string {
  return note
    .replace(inlineTag, '')
    .replace(blockEdge, (tags) => (/<li/i.test(tags) ? '\n- ' : '\n'))
    .replace(/<br ?\/?>/gi, '\n')
    .replace(/&(#?\w+);/g, (entity, name: string) => characterOf(name) ?? entity)
    .trim()
    .toWellFormed();
}

function characterOf(entity: string): string | undefined {
  if (!/^#(\d+|x[\da-f]+)$/i.test(entity)) return characterByEntity.get(entity);
  const codePoint = Number(`0${entity.slice(1)}`);
  return codePoint > 0 && codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined;
}
