import { spreadOf } from './statistics.ts';

const [shortestDays, longestDays] = [24, 35];
/** Noise alone gives a wave this strong about once in fifty. */
const chance = 0.02;

/** Takes out the strongest wave of about a month, such as pay days make, if it stands out from white noise. */
export function withoutMonthlyWave(days: number[], values: number[]): number[] {
  const spanDays = days.at(-1)! - days[0]!;
  const count = Math.min(Math.ceil(3 * spanDays * (1 / shortestDays - 1 / longestDays)), 150);
  const waves = Array.from({ length: count + 1 }, (_, step) =>
    fitWave(days, values, 1 / longestDays + (step / count) * (1 / shortestDays - 1 / longestDays)),
  );
  const { turn, sine, cosine, explained } = waves.toSorted(
    (one, other) => other.explained - one.explained,
  )[0]!;
  if (explained < 2 * Math.log(waves.length / chance) * spreadOf(values) ** 2) return values;
  return values.map(
    (value, at) => value - sine * Math.sin(turn * days[at]!) - cosine * Math.cos(turn * days[at]!),
  );
}

interface Wave {
  /** Radians a day. */
  turn: number;
  sine: number;
  cosine: number;
  /** Of the sum of squares. */
  explained: number;
}

/** Least squares. Turning the angle on by a day is far cheaper than a sine for each. */
function fitWave(days: number[], values: number[], frequency: number): Wave {
  const turn = 2 * Math.PI * frequency;
  const [stepSin, stepCos] = [Math.sin(turn), Math.cos(turn)];
  let [sin, cos, ss, sc, cc, sv, cv] = [0, 0, 0, 0, 0, 0, 0];
  for (let at = 0; at < days.length; at++) {
    const isNext = at > 0 && days[at]! - days[at - 1]! === 1;
    const nextSin = isNext ? sin * stepCos + cos * stepSin : Math.sin(turn * days[at]!);
    cos = isNext ? cos * stepCos - sin * stepSin : Math.cos(turn * days[at]!);
    sin = nextSin;
    ss += sin * sin;
    sc += sin * cos;
    cc += cos * cos;
    sv += sin * values[at]!;
    cv += cos * values[at]!;
  }
  // Days that are a whole period apart cannot tell a sine from a cosine.
  const determinant = Math.max(ss * cc - sc * sc, 1);
  const [sine, cosine] = [(sv * cc - cv * sc) / determinant, (cv * ss - sv * sc) / determinant];
  return { turn, sine, cosine, explained: sine * sv + cosine * cv };
}
