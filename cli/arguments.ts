import { InvalidArgumentError } from 'commander';

export interface JsonOption {
  json?: boolean;
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a port from 1 to 65535, or 0 for a free one.');
}

export function parseCount(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, such as 50.');
}

/** Stricter than `Number`, which reads an empty text as 0. */
export function parseNumber(text: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number with a point for decimals and no grouping, such as 72.5.');
}

export function parseCurrency(text: string): string {
  if (/^[a-z]{3}$/i.test(text)) return text;
  throw new InvalidArgumentError('Give a three-letter code such as EUR.');
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
