const attachment = /!\[[^[\]\n]*\]\(dayone-moment:[^()\s]*\)/g;
const appleLineEnd = /[\u2028\u2029]/g;
const codeOrEscape = /(```[^]*?```|`[^`\n]*`)|\\([!-/:-@[-`{-~])/g;

/** Day One puts a backslash before punctuation, but not inside code, and links to media that stay behind. */
export function markdownToText(markdown: string): string {
  return markdown
    .replace(attachment, '')
    .replace(appleLineEnd, '\n')
    .replace(codeOrEscape, (_whole, code?: string, character?: string) => code ?? character ?? '')
    .trim();
}

/** Some entries have their words only in `richText`: JSON within a string, as runs under `contents`. */
export function richTextToText(richText: string): string | undefined {
  try {
    const contents: unknown = JSON.parse(richText)?.contents;
    if (!Array.isArray(contents)) return undefined;
    return contents
      .map((run) => (typeof run?.text === 'string' ? run.text : ''))
      .join('')
      .replace(appleLineEnd, '\n')
      .trim();
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
