/** How to show a daily metric. One that is not listed here is shown by its name and the unit that ends it. */
import { formatMinutes, formatNumber, formatTime, metresInMile, nameToTitle } from './format.ts';
import { isImperial } from './preferences.ts';

export interface Metric {
  name: string;
  title: string;
  /** The page that charts it. */
  page: 'health' | 'journal' | 'habits';
  /** An amount of a day is a bar from zero; a level is a line. */
  shape: 'bar' | 'line';
  /** A theme variable. */
  color: string;
  /** A stored value, in the person's units. */
  format(value: number): string;
  /** A difference of two stored values. */
  formatChange(change: number): string;
  /** The stored amount of one unit on an axis, and that unit's label. */
  axis: Axis;
  /** The same for the unit in which a value is typed. */
  unit: { per: number; label: string };
}

export interface Axis {
  per: number;
  tick(units: number): string;
}

type Known = [title: string, page: Metric['page'], shape: Metric['shape'], color: number];

const knownByName = new Map<string, Known>([
  ['steps', ['Steps', 'health', 'bar', 1]],
  ['asleep_min', ['Sleep', 'health', 'bar', 2]],
  ['resting_hr', ['Resting heart rate', 'health', 'line', 3]],
  ['hrv_ms', ['Heart rate variability', 'health', 'line', 3]],
  ['weight_kg', ['Weight', 'health', 'line', 4]],
  ['bedtime', ['Bedtime', 'health', 'line', 2]],
  ['mood', ['Mood', 'journal', 'line', 4]],
  ['xp', ['Language XP', 'habits', 'bar', 1]],
]);

/** Of the moods from 1 to 5. */
export const moodNames: readonly string[] = ['Awful', 'Bad', 'Okay', 'Good', 'Great'];

/** The well-known metrics first, in their usual order, then the others by name. */
export function compareMetrics(a: string, b: string): number {
  const names = [...knownByName.keys()];
  const place = (name: string): number => (names.includes(name) ? names.indexOf(name) : names.length);
  return place(a) - place(b) || a.localeCompare(b);
}

const ofTheBody =
  /(^|_)(hr|hrv|heart|spo2|sleep|asleep|weight|bmi|fat|stress|battery|kcal|calories|vo2|floors|distance|blood|glucose|temperature|respiration)(_|$)/;
const aLevel =
  /(^|_)(hr|hrv|spo2|weight|bmi|fat|score|stress|battery|vo2|blood|glucose|temperature|respiration|pct|kg|bpm)(_|$)/;
const labelBySuffix = new Map(
  Object.entries({
    ms: 'ms',
    hr: 'bpm',
    bpm: 'bpm',
    kcal: 'kcal',
    pct: '%',
    ml: 'ml',
    mg: 'mg',
    g: 'g',
    lb: 'lb',
    lbs: 'lb',
    oz: 'oz',
    l: 'l',
    mi: 'mi',
    m: 'm',
    cm: 'cm',
    s: 's',
    sec: 's',
  }),
);
/** `speed_km_h` and `glucose_mmol_l` end in a unit that is not theirs. */
const aRatio = /_(per|km|mi|m|min|mg|g|mmol)_(h|l|s|m|sec)$/;

export function describeMetric(name: string): Metric {
  const suffix = /_([a-z]+)$/.exec(name)?.[1] ?? '';
  const unit = name === 'bedtime' ? clock : unitOf(suffix, name);
  const [title, page, shape, color] = knownByName.get(name) ?? [
    nameToTitle(unit && suffix !== 'hr' ? name.slice(0, -suffix.length - 1) : name),
    ofTheBody.test(name) ? 'health' : 'habits',
    aLevel.test(name) ? 'line' : 'bar',
    ([...name].reduce((sum, letter) => sum + letter.charCodeAt(0), 0) % 4) + 1,
  ];
  return { name, title, page, shape, color: `--color-chart-${color}`, ...(unit ?? scaled(1, '')) };
}

type Unit = Pick<Metric, 'format' | 'formatChange' | 'axis' | 'unit'>;

function unitOf(suffix: string, name: string): Unit | undefined {
  if (aRatio.test(name)) return undefined;
  if (['h', 'hrs', 'hours'].includes(suffix)) {
    const format = (hours: number): string => formatMinutes(hours * 60);
    return { format, formatChange: format, axis: { per: 1, tick: format }, unit: { per: 1, label: 'hours' } };
  }
  if (suffix === 'min' && !aLevel.test(name)) {
    return {
      format: formatMinutes,
      formatChange: formatMinutes,
      axis: { per: 60, tick: (hours) => formatMinutes(hours * 60) },
      unit: { per: 1, label: 'minutes' },
    };
  }
  if (suffix === 'kg') return isImperial('other') ? scaled(0.453_592_37, 'lb', 1) : scaled(1, 'kg', 1);
  if (suffix === 'km' || name === 'distance_m') {
    const metres = suffix === 'km' ? 1000 : 1;
    return isImperial('distance') ? scaled(metresInMile / metres, 'mi') : scaled(1000 / metres, 'km');
  }
  // After a word such as `sleep`, `hr` is hours.
  const label =
    suffix === 'hr' && !/(resting|max|min|avg|walking)_hr$/.test(name)
      ? undefined
      : labelBySuffix.get(suffix);
  return label ? scaled(1, label) : undefined;
}

function scaled(per: number, label: string, digits?: number): Unit {
  const format = (value: number): string => `${formatNumber(value / per, digits)} ${label}`.trim();
  return {
    format,
    formatChange: format,
    axis: { per, tick: (units) => formatNumber(units, 2) },
    unit: { per, label },
  };
}

/** Minutes from midnight, negative before it. */
const minutesToClock = (minutes: number): string => formatTime(Math.round(minutes) * 60_000, 'UTC');
const clock: Unit = {
  format: minutesToClock,
  formatChange: formatMinutes,
  axis: { per: 60, tick: (hours) => minutesToClock(hours * 60) },
  unit: { per: 1, label: 'minutes' },
};
