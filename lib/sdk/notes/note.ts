import { decodeText, isPlainText } from '../tables/text.ts';
import { readInline } from './inline.ts';
import { fieldToMeasure } from './measures.ts';
import { splitProperties } from './properties.ts';

export interface Note {
  /** Without the properties. */
  text: string;
  tags: string[];
  /** As they are written, the properties first. */
  fields: { name: string; value: string }[];
  numberByMetric: Map<string, number>;
  /** What was left out, each as a kind of fault and the field that had it. */
  doubts: { reason: string; field?: string }[];
}

const reasonByFault = {
  ambiguous: 'a number like 1,234, whose comma could be decimal',
  unreadable: 'a value like 4/5 or 3 apples, which is more than a number and a known unit',
};

/** A Markdown note with YAML properties and Dataview's inline fields. Null if the bytes are no text. */
export function readNote(bytes: Uint8Array): Note | null {
  const whole = decodeText(bytes).toWellFormed();
  if (!isPlainText(whole)) return null;
  const { properties, body, isBroken } = splitProperties(whole.trimStart());
  const inline = readInline(body);
  const listed = properties.map(({ name, value }) => ({
    name,
    value: Array.isArray(value) ? JSON.stringify(value) : value,
  }));
  const named = properties
    .filter(({ name }) => /^tags?$/i.test(name))
    .flatMap(({ value }) => (Array.isArray(value) ? value : value.split(/[\s,]+/)));

  const doubts: Note['doubts'] = isBroken ? [{ reason: 'properties that are not valid YAML' }] : [];
  const fromProperties = numbersIn(listed, new Map(), doubts);
  return {
    text: body.trim(),
    tags: [...new Set([...named.map((tag) => tag.replace(/^#/, '')), ...inline.tags])].filter(Boolean),
    fields: [...listed, ...inline.fields],
    numberByMetric: new Map([...fromProperties, ...numbersIn(inline.fields, fromProperties, doubts)]),
    doubts,
  };
}

/** A name that comes twice may mean a sum or a correction, so it gives no number. */
function numbersIn(
  fields: Note['fields'],
  settled: Map<string, number>,
  doubts: Note['doubts'],
): Map<string, number> {
  const numberByMetric = new Map<string, number>();
  const repeated = new Set<string>();
  for (const { name, value } of fields) {
    const measure = fieldToMeasure(name, value);
    if (typeof measure === 'string') doubts.push({ reason: reasonByFault[measure], field: name });
    else if (measure && !settled.has(measure.metric)) {
      if (numberByMetric.has(measure.metric)) repeated.add(measure.metric);
      numberByMetric.set(measure.metric, measure.number);
    }
  }
  for (const field of repeated) {
    numberByMetric.delete(field);
    doubts.push({ reason: 'a number that is given more than once', field });
  }
  return numberByMetric;
}
