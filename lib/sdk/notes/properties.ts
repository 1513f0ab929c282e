import { isMap, isScalar, isSeq, parseDocument, type Scalar } from 'yaml';

export interface Property {
  /** Nested ones are joined with dots: `bp.systolic`. */
  name: string;
  value: string | string[];
}

const frontMatter = /^---[ \t]*\n((?:[^\n]*\n)*?)---[ \t]*(?:\n|$)/;
const maxCharacters = 32 * 1024;
const maxNameCharacters = 200;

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
  return isMap(contents) ? [...flatten(contents, '')] : null;
}

function* flatten(node: unknown, name: string): Generator<Property> {
  if (isScalar(node)) yield { name, value: textOf(node) };
  else if (isSeq(node)) yield { name, value: node.items.filter(isScalar).map(textOf) };
  else if (isMap(node)) {
    for (const { key, value } of node.items) {
      // Cut, since each nested name repeats those above it.
      const path = isScalar(key) && `${name && `${name}.`}${textOf(key)}`.slice(0, maxNameCharacters);
      if (path !== false) yield* flatten(value, path.toWellFormed());
    }
  }
}

/** An escape can spell half of a character, which the database would refuse. */
function textOf({ value }: Scalar): string {
  return String(value ?? '').toWellFormed();
}
