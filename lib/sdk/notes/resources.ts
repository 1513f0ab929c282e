import type { PipeContext, Resource } from '../pipe.ts';
import type { Note } from './note.ts';

export interface DailyNote extends Note {
  path: string;
  date: string;
}

/** A note is one row, so that reading it again also takes away the fields that it no longer has. */
export function notesResource(
  notes: AsyncIterable<DailyNote> | Iterable<DailyNote>,
  mode: 'merge' | 'replace',
  { note: tell, skip }: Pick<PipeContext, 'note' | 'skip'>,
): Resource {
  return {
    name: 'notes',
    key: ['path'],
    mode,
    infer: false,
    columns: {
      path: 'text',
      date: 'date',
      text: 'text',
      tags: 'list',
      field_names: 'list',
      field_values: 'list',
      metrics: 'list',
      numbers: 'list',
    },
    async *rows() {
      const told = new Set<string>();
      for await (const { path, date, text, tags, fields, numberByMetric, doubts } of notes) {
        for (const { reason, field } of doubts) {
          skip(reason);
          if (!told.has(reason))
            tell(
              `${path} has ${reason}${field ? ` (${field})` : ''}. Its text is kept; correct it to get the metric.`,
            );
          told.add(reason);
        }
        yield {
          path,
          date,
          text: text || null,
          tags,
          field_names: fields.map(({ name }) => name),
          field_values: fields.map(({ value }) => value),
          metrics: [...numberByMetric.keys()],
          numbers: [...numberByMetric.values()].map(String),
        };
      }
    },
  };
}
