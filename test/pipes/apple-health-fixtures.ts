import pipe from '../../plugins/pipe/apple-health/index.ts';
import { importInMemory } from '../support/pipe.ts';

const folder = new URL('../../plugins/pipe/apple-health/', import.meta.url);
export const wrap = (entries) => `<HealthData>\n${entries.join('\n')}\n</HealthData>`;
export const load = (...texts) =>
  importInMemory(
    folder,
    texts.map((text) => ({ name: 'export.xml', bytes: Buffer.from(text) })),
    { timezone: 'Asia/Tokyo' },
  );
export const span = (from, to) => `startDate="2024-05-${from}:00 -0700" endDate="2024-05-${to}:00 -0700"`;
export const quantity = (type, source, from, to, value, unit = 'count') =>
  `<Record type="HKQuantityTypeIdentifier${type}" sourceName="${source}" ${span(from, to)} value="${value}" unit="${unit}"/>`;
export const steps = (...rest) => quantity('StepCount', ...rest);
export const sleep = (stage, from, to, source = 'Watch') =>
  `<Record type="HKCategoryTypeIdentifierSleepAnalysis" sourceName="${source}" ${span(from, to)} value="HKCategoryValueSleepAnalysis${stage}"/>`;

export async function daily(entries) {
  const { query } = await load(wrap(entries));
  const rows = await query("SELECT strftime(date, '%d ') || metric AS name, value FROM metrics.daily");
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

export async function scan(input, chunkSize = 65_536) {
  const bytes = Buffer.from(input);
  const result = { records: [], workouts: [], notes: [], skipped: [] };
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const client = pipe.buildClient(
    {},
    {
      file: { chunks },
      options: {},
      note: (note) => result.notes.push(note),
      skip: (reason) => result.skipped.push(reason),
    },
  );
  for (const resource of pipe.resources(client)) {
    for await (const batch of resource.rows()) result[resource.name].push(...batch);
  }
  return result;
}
