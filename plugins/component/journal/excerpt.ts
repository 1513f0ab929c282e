/** The part of an entry to show in a list, with the words of a search marked. */

const mostCharacters = 400;
const leadCharacters = 80;

export interface Excerpt {
  pieces: { text: string; isMatch: boolean }[];
  isCut: boolean;
}

const fold = (text: string): string =>
  text.toLowerCase().normalize('NFD').replaceAll(/\p{M}/gu, '').replaceAll('ς', 'σ');

export function textToExcerpt(text: string, terms: string[]): Excerpt {
  // A letter with its accents, so that neither a mark nor a cut parts them.
  const characters = text.match(/\P{M}\p{M}*|\p{M}+/gu) ?? [];
  const matched = terms.length > 0 ? findMatches(characters, terms) : new Set<number>();
  const firstMatch = characters.findIndex((_, index) => matched.has(index));
  const isFar = characters.length > mostCharacters && firstMatch > mostCharacters - leadCharacters;
  const start = isFar ? firstMatch - leadCharacters : 0;
  const end = Math.min(start + mostCharacters, characters.length);
  const pieces: Excerpt['pieces'] = start > 0 ? [{ text: '…', isMatch: false }] : [];
  const append = (more: string, isMatch: boolean): void => {
    const last = pieces.at(-1);
    if (last?.isMatch === isMatch) last.text += more;
    else pieces.push({ text: more, isMatch });
  };
  characters.slice(start, end).forEach((character, index) => append(character, matched.has(start + index)));
  if (end < characters.length) append('…', false);
  return { pieces, isCut: end - start < characters.length };
}

/** The indexes of the characters that a term covers. Folding changes lengths, so each unit remembers its own. */
function findMatches(characters: string[], terms: string[]): Set<number> {
  const folded = characters.map(fold);
  const owners = folded.flatMap((units, index) => Array<number>(units.length).fill(index));
  const whole = folded.join('');
  const matched = new Set<number>();
  for (const term of terms.map(fold).filter(Boolean)) {
    for (let at = whole.indexOf(term); at >= 0; at = whole.indexOf(term, at + term.length))
      for (const owner of owners.slice(at, at + term.length)) matched.add(owner);
  }
  return matched;
}
