/** Synthetic people with twelve metrics: a trend, a weekly rhythm, autocorrelation of 0.4 and 10% of days missing. */
import { standardNormal } from '../../lib/federation/random.ts';
import { createRandom } from '../../services/learner/engine/random.ts';

const firstDay = Date.UTC(2023, 0, 1) / 86_400_000;

const wave = (day, period) => Math.sin((2 * Math.PI * day) / period);
const above = (cut) => (value) => Number(value > cut);

/** What each kind of person changes. Shapes are in standard deviations, and fall on the same days in every metric. */
export const kinds = {
  plain: {},
  'curved trend': { shape: (day) => 8 * (day / 365 - 0.4) ** 2 },
  'steep trend': { shape: (day) => day / 20 },
  'random walk': { walk: 0.2 },
  seasons: { shape: (day) => 3 * wave(day, 365) + 1.5 * wave(day, 91) },
  'faint seasons': { shape: (day) => 0.6 * wave(day, 70) },
  'monthly cycle': { shape: (day) => 0.7 * wave(day, 29) },
  'small steps': { shape: (day) => 1.5 * (day > 100) - 1.5 * (day > 240) },
  'large steps': { shape: (day) => 4 * (day > 100) - 3 * (day > 240) },
  'strong weekends': { shape: (day) => 4 * (day % 7 > 4) },
  'wild weekends': { spread: (day) => (day % 7 > 4 ? 2 : 0.7) },
  'autocorrelation 0.8': { carryOver: 0.8 },
  skewed: { measure: Math.exp },
  '1 to 5': { measure: (value) => Math.min(Math.max(Math.round(3 + 0.8 * value), 1), 5) },
  '0 or 1': { measure: above(0.3) },
  'rare events': { measure: above(2.2) },
  'mostly zero': { measure: (value) => (value > 0.8 ? Math.exp(value) : 0) },
  outliers: { measure: (value, random) => (random() < 0.02 ? 50 * standardNormal(random) : value) },
  'blocks missing': { isMissing: (day) => day % 90 > 64 },
  'half missing': { missing: 0.5 },
  '45 days': { length: 45 },
  '90 days': { length: 90 },
  '5 years': { length: 1826, shape: (day) => 2 * wave(day, 365) },
};

/** With `planted`, the innovations of `m1` correlate by that much with those of `m0`, `lag` days before. */
export function createPerson(seed, options = {}) {
  const {
    length = 365,
    carryOver = 0.4,
    missing = 0.1,
    planted = 0,
    lag = 1,
    walk = 0,
    count = 12,
  } = options;
  const { shape = () => 0, spread = () => 1, measure = (value) => value, isMissing = () => false } = options;
  const random = createRandom(seed);
  const normals = (size) => Array.from({ length: size }, () => standardNormal(random));
  const innovations = Array.from({ length: count }, () => normals(length));
  innovations[1] = innovations[1].map((own, day) =>
    day < lag ? own : planted * innovations[0][day - lag] + Math.sqrt(1 - planted ** 2) * own,
  );
  return innovations.map((own, index) => {
    const [slope, ...week] = normals(8);
    const size = (random() < 0.5 ? -1 : 1) * (0.5 + random());
    const series = { name: `m${index}`, days: [], values: [] };
    let [noise, level] = [0, 0];
    own.forEach((innovation, day) => {
      noise = carryOver * noise + spread(day) * innovation;
      if (walk) level += walk * standardNormal(random);
      if (random() < missing || isMissing(day)) return;
      const expected = 2 * slope * (day / length - 0.5) + 0.5 * week[day % 7] + size * shape(day) + level;
      series.days.push(firstDay + day);
      series.values.push(measure(expected + noise, random));
    });
    return series;
  });
}

export const isPlanted = ({ a, b, lagDays, effect }) =>
  a === 'm0' && b === 'm1' && lagDays === 1 && effect > 0;
