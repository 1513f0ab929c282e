import { styleText } from 'node:util';

/** Resolves once the bytes have left the process, so a slow reader holds the writer back and loses nothing. */
export function write(content: string | Uint8Array): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(content, (error) => (error ? reject(error) : resolve()));
  });
}

export function print(line: string): Promise<void> {
  return write(`${printable(line)}\n`);
}

/** `JSON.stringify` leaves C1 controls and direction overrides as they are. Escaped, they parse to the same text. */
export function printJson(value: unknown): Promise<void> {
  return write(`${JSON.stringify(value, null, 2).split('\n').map(printable).join('\n')}\n`);
}

const shortEscapes: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Imported text must not move the cursor, recolour the terminal or reverse the line. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => shortEscapes[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

export function shortId(id: string): string {
  return id.slice(0, 8);
}

/** To the minute, in this terminal's time zone. Swedish writes dates as ISO 8601 does. */
export function instantToText(instant: string | null): string {
  if (instant === null) return '-';
  return new Date(instant).toLocaleString('sv-SE', { dateStyle: 'short', timeStyle: 'short' });
}

/** One line on a terminal's stderr, replaced by the next. An empty text clears it. */
export function showProgress(text: string): void {
  if (!process.stderr.isTTY) return;
  const line = printable(text).slice(0, (process.stderr.columns || 80) - 1);
  process.stderr.write(`\r\x1b[K${styleText('dim', line, { stream: process.stderr })}`);
}

export async function withProgress<T>(text: string, work: () => Promise<T>): Promise<T> {
  let seconds = 0;
  showProgress(`${text}...`);
  const ticker = setInterval(() => showProgress(`${text}... ${++seconds} s`), 1000);
  try {
    return await work();
  } finally {
    clearInterval(ticker);
    showProgress('');
  }
}
