const plainByLetter: Record<string, string> = {
  ß: 'ss',
  ø: 'o',
  æ: 'ae',
  œ: 'oe',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  μ: 'u',
};

/** `Weight (kg)` and `restingHR` become `weight_kg` and `resting_hr`; `SpO2` stays one word. */
export function toSnakeCase(heading: string): string {
  const words = heading
    .slice(0, 200)
    .replace(/(?<=\p{L})['’](?=\p{L})/gu, '')
    .replace(/(?<=\p{Ll}{2})(?=\p{Lu})/gu, ' ')
    .normalize('NFKD')
    // In other scripts a mark makes another letter.
    .replace(/(?<=\p{Script=Latin})\p{M}+/gu, '')
    .normalize()
    .toLowerCase()
    .replace(/[ßøæœłđı]|μ(?=[a-z])/g, (letter) => plainByLetter[letter] ?? letter);
  return words.match(/[\p{L}\p{M}\p{N}]+/gu)?.join('_') ?? '';
}

/** One for each heading, empty where it has no letters or digits. A repeated name is numbered. */
export function metricNames(headings: string[]): string[] {
  const plain = headings.map(toSnakeCase);
  const countByName = new Map<string, number>();
  const taken = new Set(plain);
  const repeats = Map.groupBy(plain, (name) => name);
  return plain.map((name, column) => {
    if (!name) return '';
    const isShare = headings[column]?.includes('%') && repeats.get(name)?.length !== 1;
    const stem = isShare ? `${name}_pct` : name;
    let count = (countByName.get(stem) ?? 0) + 1;
    while (count > 1 && taken.has(`${stem}_${count}`)) count++;
    countByName.set(stem, count);
    return count === 1 ? stem : `${stem}_${count}`;
  });
}
