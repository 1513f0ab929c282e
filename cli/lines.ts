/** Output of several lines that hold other devices' text. */
import { printable, write } from './output.ts';

function linesToText(lines: readonly string[]): string {
  return lines.map((line) => `${printable(line)}\n`).join('');
}

export function printLines(lines: readonly string[]): Promise<void> {
  return write(linesToText(lines));
}

/** Guidance and warnings go to stderr, so that stdout stays fit for a pipe. */
export function advise(...lines: string[]): void {
  process.stderr.write(linesToText(lines));
}
