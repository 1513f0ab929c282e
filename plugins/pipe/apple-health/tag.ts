const namedEntities = new Map(Object.entries({ lt: '<', gt: '>', amp: '&', quot: '"', apos: "'" }));
const needsCleaning = /[&\p{Cc}]/u;

/** An opening tag. Values are decoded when asked for, since most are never read. */
export class Tag {
  readonly name: string;
  readonly #namesAndValues: string[];

  constructor(name: string, namesAndValues: string[]) {
    this.name = name;
    this.#namesAndValues = namesAndValues;
  }

  /** Null when the attribute is missing or blank. */
  get(attribute: string): string | null {
    return decodeValue(this.asWritten(attribute));
  }

  asWritten(attribute: string): string {
    const list = this.#namesAndValues;
    for (let index = 0; index < list.length; index += 2) {
      if (list[index] === attribute) return list[index + 1] ?? '';
    }
    return '';
  }
}

export function decodeValue(written: string): string | null {
  return (needsCleaning.test(written) ? clean(written) : written).trim() || null;
}

const cleaned = new Map<string, string>();
const cleanedLimit = 1_000;

/** Remembers its answers, because one escaped device description repeats on thousands of records. */
function clean(written: string): string {
  let text = cleaned.get(written);
  if (text === undefined) {
    if (cleaned.size >= cleanedLimit) cleaned.clear();
    // A copy, as a slice would keep its whole chunk of the file alive.
    const copy = structuredClone(written);
    text = copy
      .replace(/&(#x[\da-f]+|#\d+|[a-z]+);/gi, decodeEntity)
      .replace(/\r\n|\p{Cc}/gu, ' ')
      .toWellFormed();
    cleaned.set(copy, text);
  }
  return text;
}

function decodeEntity(entity: string, body: string): string {
  if (!body.startsWith('#')) return namedEntities.get(body) ?? entity;
  const codePoint = /^#x/i.test(body) ? Number.parseInt(body.slice(2), 16) : Number(body.slice(1));
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : entity;
}
