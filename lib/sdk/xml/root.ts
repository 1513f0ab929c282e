import { decodeText } from '../tables/text.ts';
import { localName } from './element.ts';

const prologPart = /\s+|<\?[^]*?\?>|<!--[^]*?-->|<!DOCTYPE[^[>]*(?:\[[^\]]*\]\s*)?>/y;

/** The root's local name and its start tag as written, from a file's first bytes. Undefined if it is not XML. */
export function xmlRoot(head: Uint8Array): { name: string; tag: string } | undefined {
  const text = decodeText(head);
  let at = 0;
  for (prologPart.lastIndex = 0; prologPart.test(text);) at = prologPart.lastIndex;
  const [tag, name] = /^<([\p{L}_][\p{L}\p{N}_:.-]*)[^>]*>?/u.exec(text.slice(at)) ?? [];
  return tag && name ? { name: localName(name), tag } : undefined;
}
