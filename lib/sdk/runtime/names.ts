export const validName = /^[a-z][a-z0-9_]*$/;

const wordBySign: Record<string, string> = { '+': '_plus_', '%': '_pct_', ß: 'ss' };

/** A field's name in snake case. It depends on nothing else, so every device and every sync agrees. */
export function fieldToName(field: string): string {
  if (validName.test(field)) return field;
  const words = field
    .trim()
    .normalize('NFKD')
    .replace(/(?<=[a-z])\p{M}+/giu, '')
    .replace(/^-(?=\d)/, 'minus_')
    .replace(/[+%ß]/g, (sign) => wordBySign[sign] ?? sign)
    .replace(/([a-z\d])([A-Z])/g, '$1_$2')
    .replace(/([A-Z])([A-Z][a-z])/g, '$1_$2')
    .toLowerCase()
    .replace(/[^\p{ASCII}\s]/gu, (letter) => `_u${letter.codePointAt(0)?.toString(16)}_`)
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^_|_$/g, '');
  // `_id` and `@type` often stand beside `id` and `type`.
  return /^[_@$#]/.test(field) || !validName.test(words) ? `x_${words}` : words;
}

/** `user.homeTown` is the column `user__home_town`. */
export function pathToColumn(path: string): string {
  return path.split('.').map(fieldToName).join('__');
}
