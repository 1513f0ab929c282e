import { textToSql } from './text.ts';

/** The words of a search. Those in quotes stay together. */
export function searchToTerms(search: string): string[] {
  const terms = search.replaceAll(/\p{Cc}/gu, ' ').match(/["“„][^"“”„]*["“”]?|[^\s"“”„]+/g) ?? [];
  return terms.map((term) => term.replaceAll(/["“”„]/g, '').trim()).filter(Boolean);
}

/** A condition that the text of the SQL expression holds every term, whatever its case and accents. */
export function termsToSql(terms: string[], text: string): string {
  const fold = (sql: string): string => `strip_accents(lower(${sql}))`;
  return terms.map((term) => `contains(${fold(text)}, ${fold(textToSql(term))})`).join(' AND ') || 'true';
}
