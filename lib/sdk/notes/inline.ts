/** Fields and tags within a note's text. Every pattern is bounded, so that a long line costs no more than its length. */
export interface InlineField {
  name: string;
  value: string;
}

const fence = /^[\s>]{0,40}(`{3,}|~{3,})/;
const listMarks = /^(?:[\s>]|[-*+]\s|\d{1,9}[.)]\s|\[.\]\s){0,40}/u;
const wholeLine = /^([^:[\]()]{1,100})::(?!:)([^]*)$/;
const bracketed = /[[(]([^:[\]()]{1,100})::((?:\[\[[^\]]{0,200}\]\]|[^[\]()]){0,500})[\])]/g;
/** The Tracker plugin puts a value after a tag: `#weight:76.2kg`. */
const tag = /(?<=^|\s)#([\p{L}\p{M}\p{N}_/-]{1,100})(?::(-?\d\S{0,100}))?/gu;

export function readInline(body: string): { fields: InlineField[]; tags: string[] } {
  const fields: InlineField[] = [];
  const tags: string[] = [];
  for (const line of proseLines(body)) {
    const whole = line.includes('::') && wholeLine.exec(line.replace(listMarks, ''));
    for (const [, name = '', value = ''] of whole
      ? [whole]
      : line.includes('::')
        ? line.matchAll(bracketed)
        : []) {
      fields.push({ name: name.replace(/[*~]/g, '').trim(), value: value.trim() });
    }
    for (const [, name = '', value] of line.matchAll(tag)) {
      if (!/\D/.test(name)) continue;
      tags.push(name);
      if (value) fields.push({ name, value: value.replace(/[.,;]$/, '') });
    }
  }
  return { fields, tags };
}

/** Without code and `%% comments %%`, which hold queries and a template's examples. */
function* proseLines(body: string): Generator<string> {
  let openFence = '';
  let isInComment = false;
  for (const line of body.split('\n')) {
    const mark = fence.exec(line)?.[1] ?? '';
    if (openFence) {
      if (mark.startsWith(openFence)) openFence = '';
    } else if (mark && !isInComment && !line.includes(mark, line.indexOf(mark) + mark.length))
      openFence = mark;
    else {
      const parts = line.replace(/`[^`]{1,500}`/g, ' ').split('%%');
      const firstShown = Number(isInComment);
      yield parts.filter((_, index) => index % 2 === firstShown).join(' ');
      if (parts.length % 2 === 0) isInComment = !isInComment;
    }
  }
}
