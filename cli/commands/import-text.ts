import type { FileOutcome } from '../../lib/contracts/ingestion.ts';
import { counted } from '../output.ts';
import { skippedToLines } from './skipped-text.ts';

export function importedToLines(outcome: FileOutcome): string[] {
  const details = [...skippedToLines(outcome.skipped), ...outcome.notes];
  return [
    `${outcome.file}: ${rowCounts([outcome])} (${outcome.pipe})`,
    ...details.map((line) => `  ${line}`),
  ];
}

export function rowCounts(outcomes: FileOutcome[]): string {
  const sum = (rowsOf: (outcome: FileOutcome) => number | number[]): number =>
    outcomes.flatMap(rowsOf).reduce((total, rows) => total + rows, 0);
  const added = sum((outcome) => outcome.added);
  const changed = sum((outcome) => outcome.changed);
  const rest = Object.entries({
    unchanged: sum(({ unchanged = 0 }) => unchanged),
    skipped: sum(({ skipped = [] }) => skipped.map(({ rows }) => rows)),
  }).flatMap(([fate, rows]) => (rows > 0 ? [`${rows.toLocaleString('en')} ${fate}`] : []));
  const news =
    added + changed === 0
      ? 'nothing new'
      : `${counted(added, 'row')} added, ${changed.toLocaleString('en')} changed`;
  return [news, ...rest].join(', ');
}

export function describeFailure({ file, error = 'it could not be read.', option }: FileOutcome): string {
  const named = error.includes(file) ? error : `${file}: ${error}`;
  const flag = option && optionToFlag(option);
  return flag && !named.includes(flag) ? `${named} (use ${flag})` : named;
}

export function optionToFlag(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
