import { isMap, isScalar, isSeq, parseDocument } from 'yaml';

export interface Property {
  /** Nested ones are joined with dots: `bp.systolic`. */
  name: string;
  value: string | string[];
}

const frontMatter = /^---[ \t]*\n((?:[^\n]*\n)*?)---[ \t]*(?:\n|$)/;
const maxCharacters = 32 * 1024;

/** Properties that cannot be read stay in the body, so that no text is lost. */
export function splitProperties(text: string): { properties: Property[]; body: string; isBroken: boolean } {
  const [block, yaml] = frontMatter.exec(text.slice(0, maxCharacters)) ?? [];
  if (block === undefined || yaml === undefined) {
    return { properties: [], body: text, isBroken: /^---[ \t]*\n[^\n]*:/.test(text.slice(0, maxCharacters)) };
  }
  const properties = yamlToProperties(yaml);
  return {
    properties: properties ?? [],
    body: properties ? text.slice(block.length) : text,
    isBroken: !properties,
  };
}

function yamlToProperties(yaml: string): Property[] | null {
  // Every value stays text: another schema would make 20:10, 1e3 or 0x10 a number. Aliases are never expanded.
  const { contents, errors } = parseDocument(yaml, {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
  });
  if (errors.length > 0) return null;
  if (contents === null) return [];
  return isMap(contents) ? [...flatten(contents, [])] : null;
}

function* flatten(node: unknown, path: string[]): Generator<Property> {
  const name = path.join('.');
  if (isScalar(node)) yield { name, value: String(node.value ?? '') };
  else if (isSeq(node))
    yield { name, value: node.items.filter(isScalar).map(({ value }) => String(value ?? '')) };
  else if (isMap(node)) {
    for (const { key, value } of node.items)
      if (isScalar(key)) yield* flatten(value, [...path, String(key.value)]);
  }
}
