const characterByEntity = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', '#39': "'", nbsp: ' ' }),
);

/** Takes out only the tags that Daylio's editor writes, so that "<3" and "a < b" stay. */
export function noteToText(note: string): string {
  return note
    .replace(/<li>/gi, '\n- ')
    .replace(/<br ?\/?>|<\/(p|div|ul|ol)>/gi, '\n')
    .replace(/<\/?(b|i|u|s|strike|strong|em|p|div|ul|ol|li|span|font)( [a-z-]+="[^"<>]*")*>/gi, '')
    .replace(/&(#?\w+);/g, (entity, name: string) => characterByEntity.get(name) ?? entity)
    .trim();
}
