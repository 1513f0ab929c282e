import {
  distanceUnit,
  formatDistance,
  formatMinutes,
  formatNumber,
  formatTime,
  linkTo,
  nameToTitle,
} from '@shenas/sdk/browser';
import { numberField, textField, type Field } from './fields.ts';
import { joinFacts, parts, untimed, type Kind } from './item.ts';
import { copiesSql, dayRowsSql, type ListedRow, type Row } from './rows.ts';

interface Workout extends Row {
  start_at: string | null;
  sport: string | null;
  name: string | null;
  duration_s: number | null;
  distance_m: number | null;
  avg_hr: number | null;
}

export const workouts: Kind = {
  name: 'workout',
  table: 'workouts',

  async loadItems({ host, date, timezone }) {
    const rows = await host.query<Workout & ListedRow>(dayRowsSql(workouts, date, 'start_at'));
    return rows.map((row) => ({
      kind: workouts,
      focus: `workout:${row.id}`,
      id: row.id,
      source: row.source,
      ...(row.start_at ? { when: formatTime(row.start_at, timezone), part: parts.timed } : untimed),
      title: sportOf(row),
      facts: [row.name, ...measuresOf(row)],
      figure: timeOf(row),
      color: '--color-chart-3',
      isCorrected: row.corrected,
      isHidden: row.hidden,
      fields: fieldsOf(row),
      more: { label: 'Open the workout', href: linkTo('workouts', { id: row.id, source: row.source }) },
    }));
  },

  async loadCopies({ host, timezone }, item) {
    const rows = await host.query<Workout & { counts: boolean }>(copiesSql(item));
    return rows.map((row) => ({
      source: row.source,
      device: row.source_device,
      key: { id: row.id },
      says: joinFacts([
        sportOf(row),
        row.name,
        row.start_at && formatTime(row.start_at, timezone),
        timeOf(row),
        ...measuresOf(row),
      ]),
      counts: row.counts,
    }));
  },
};

const sportOf = ({ sport }: Workout): string => nameToTitle(sport ?? 'workout');
const timeOf = ({ duration_s }: Workout): string =>
  duration_s === null ? '' : formatMinutes(duration_s / 60);

function measuresOf({ distance_m, avg_hr }: Workout): (string | null)[] {
  return [distance_m ? formatDistance(distance_m) : null, avg_hr ? `${formatNumber(avg_hr, 0)} bpm` : null];
}

function fieldsOf({ sport, name, duration_s, distance_m }: Workout): Field[] {
  const { metres, label } = distanceUnit();
  return [
    {
      ...textField('sport', 'Sport', nameToTitle(sport ?? 'other')),
      isRequired: true,
      read: (typed) =>
        typed
          .trim()
          .toLowerCase()
          .replaceAll(/[\s-]+/g, '_'),
    },
    textField('name', 'Name', name),
    numberField('duration_s', 'Time (minutes)', duration_s, 60),
    numberField('distance_m', `Distance (${label})`, distance_m, metres),
  ];
}
