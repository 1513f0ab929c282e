/** Catches a credential that a pipe or its source repeats by mistake. A pipe that wants to can disguise one. */
export interface Redactor {
  /** A `secret` is kept out of rows too. */
  add(value: string, kind: 'secret' | 'private'): void;
  /** Also shortens it to what a person would read. */
  text(text: string): string;
  rows(lines: Buffer, note: (text: string) => void): Buffer;
}

const mark = '[redacted]';
const maxCharacters = 1_000;
/** Shorter ones turn up by chance, and taking them out would spoil the person's data. */
const shortestInText = 4;
const shortestInRows = 8;
const maxSpellings = 400;

export function createRedactor(): Redactor {
  const inText = new Set<string>();
  const inRows = new Set<string>();

  return {
    add(given, kind) {
      const value = given.toWellFormed();
      if (value.length < shortestInText || inText.size > maxSpellings) return;
      const spellings = [
        value,
        JSON.stringify(value).slice(1, -1),
        encodeURIComponent(value),
        new URLSearchParams({ '': value }).toString().slice(1),
        Buffer.from(value).toString('base64').replace(/=+$/, ''),
      ];
      for (const spelling of spellings) {
        inText.add(spelling);
        if (kind === 'secret' && value.length >= shortestInRows)
          inRows.add(JSON.stringify(spelling).slice(1, -1));
      }
    },

    text: (text) =>
      strike(text, [...inText])
        .slice(0, maxCharacters)
        .toWellFormed(),

    rows(lines, note) {
      const found = [...inRows].filter((spelling) => lines.includes(spelling));
      if (found.length === 0) return lines;
      const before = lines.toString();
      const after = strikeInValues(before, found);
      if (after !== before) note(`A row repeated one of the pipe's secrets, which was stored as ${mark}.`);
      return Buffer.from(after);
    },
  };
}

/** The longest first, since one may hold another. */
function strike(text: string, spellings: string[]): string {
  const ordered = spellings.toSorted((a, b) => b.length - a.length);
  return ordered.reduce((rest, spelling) => rest.replaceAll(spelling, mark), text);
}

/** Inside text values only, so that every line stays JSON with the same columns. */
function strikeInValues(json: string, spellings: string[]): string {
  let result = '';
  let copiedTo = 0;
  for (let open = json.indexOf('"'); open >= 0; open = json.indexOf('"', copiedTo)) {
    let close = open + 1;
    while (close < json.length && json[close] !== '"') close += json[close] === '\\' ? 2 : 1;
    const literal = json.slice(open, close + 1);
    result += json.slice(copiedTo, open) + (json[close + 1] === ':' ? literal : strike(literal, spellings));
    copiedTo = close + 1;
  }
  return result + json.slice(copiedTo);
}
