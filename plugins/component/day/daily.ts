import { compareMetrics, describeMetric, textToSql, type Metric } from '@shenas/sdk/browser';
import { clockField, numberField, type Field } from './fields.ts';
import { parts, type Kind } from './item.ts';

/** A night is dated by its morning, so it opens the day. */
const ofTheNight = ['bedtime', 'asleep_min'];

const placeOf = (metric: string): number =>
  ofTheNight.includes(metric) ? ofTheNight.indexOf(metric) : Infinity;
const metricOf = (id: string): string => id.slice(id.indexOf('/') + 1);

interface Found {
  metric: string;
  /** Null when it is hidden. */
  value: number | null;
  source: string;
  corrected: boolean | null;
  others: number;
}

export const daily: Kind = {
  name: 'daily',
  table: 'daily',

  async loadItems({ host, date }) {
    const rows = await host.query<Found>(
      `SELECT metric, value, coalesce(source, any_source) AS source, corrected, sources - 1 AS others
       FROM (
         SELECT metric, min(source) AS any_source, count(*) AS sources FROM metrics.daily_all
         WHERE date = DATE '${date}' AND value IS NOT NULL GROUP BY metric
       ) LEFT JOIN (FROM metrics.daily WHERE date = DATE '${date}') USING (metric)`,
    );
    return rows
      .toSorted((a, b) => placeOf(a.metric) - placeOf(b.metric) || compareMetrics(a.metric, b.metric))
      .map(({ metric: name, value, source, corrected, others }) => {
        const metric = describeMetric(name);
        return {
          kind: daily,
          focus: `metric:${name}`,
          id: `${date}/${name}`,
          source,
          ...(ofTheNight.includes(name)
            ? { when: 'Night before', part: parts.night }
            : { when: 'Whole day', part: parts.wholeDay }),
          title: metric.title,
          facts: [others > 0 ? `${others + 1} sources have it` : null],
          figure: value === null ? '' : metric.format(value),
          color: metric.color,
          isCorrected: corrected !== false,
          isHidden: value === null,
          fields: value === null ? [] : [{ ...toField(metric, value), isRequired: true }],
        };
      });
  },

  async loadCopies({ host, date }, item) {
    const metric = metricOf(item.id);
    const rows = await host.query<{ source: string; source_device: string | null; value: number }>(
      `SELECT source, source_device, value FROM metrics.daily_all JOIN metrics.fitness_source_order USING (source)
       WHERE date = DATE '${date}' AND metric = ${textToSql(metric)} AND value IS NOT NULL ORDER BY place`,
    );
    return rows.map(({ source, source_device: device, value }) => ({
      source,
      device,
      key: { date, metric },
      says: describeMetric(metric).format(value),
      counts: source === item.source,
    }));
  },
};

function toField({ name, title, unit }: Metric, value: number): Field {
  if (name === 'bedtime') return clockField('value', title, value);
  return numberField('value', unit.label ? `${title} (${unit.label})` : title, value, unit.per);
}
