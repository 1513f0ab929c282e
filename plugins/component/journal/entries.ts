import { pageToSql, spanToSql, termsToSql, textToSql, type Host, type Span } from '@shenas/sdk/browser';

const mostTags = 12;

export interface Entry {
  id: string;
  source: string;
  date: string | null;
  text: string | null;
  mood: number | null;
  tags: string[] | null;
  corrected: boolean;
}

export interface Selection {
  span: Span;
  /** A search looks through all time. */
  terms: string[];
  tag: string | null;
}

export interface Entries {
  /** One page, newest first. */
  entries: Entry[];
  page: number;
  count: number;
  /** The most used, whichever is picked. `mood` is the average of their entries that have one. */
  tags: { tag: string; count: number; mood: number | null }[];
  /** Of the whole journal. */
  ever: { count: number; date: string | null };
}

export async function loadEntries(
  host: Pick<Host, 'query'>,
  { span, terms, tag }: Selection,
  page: number,
): Promise<Entries> {
  const text = "concat_ws(' ', text, array_to_string(tags, ' '))";
  const picked = textToSql(tag ?? '');
  const rows = await host.query<Entry & { part: string; tag: string; count: number }>(
    `WITH found AS MATERIALIZED (
       SELECT id, source, date, text, mood, tags, corrected FROM metrics.journal
       WHERE ${terms.length > 0 ? termsToSql(terms, text) : spanToSql(span)}
     ),
     chosen AS (FROM found WHERE ${tag === null ? 'true' : `list_contains(tags, ${picked})`})
     FROM (
       (SELECT 'entry' AS part, * FROM chosen ORDER BY date DESC, id DESC, source ${pageToSql(page)})
       UNION ALL BY NAME SELECT 'count' AS part, count(*) AS count FROM chosen
       UNION ALL BY NAME SELECT 'ever' AS part, count(*) AS count, max(date) AS date FROM metrics.journal
       UNION ALL BY NAME (
         SELECT 'tag' AS part, tag, count(*) AS count, avg(mood) AS mood
         FROM (SELECT unnest(list_distinct(tags)) AS tag, mood FROM found) WHERE tag <> ''
         GROUP BY tag ORDER BY tag <> ${picked}, count DESC, tag LIMIT ${mostTags}
       )
     ) ORDER BY count DESC, tag, date DESC, id DESC, source`,
  );
  const partOf = (name: string): typeof rows => rows.filter(({ part }) => part === name);
  return {
    entries: partOf('entry'),
    page,
    count: partOf('count')[0]?.count ?? 0,
    tags: partOf('tag'),
    ever: partOf('ever')[0] ?? { count: 0, date: null },
  };
}
