/**
 * One habit against one outcome, in one person's days. Both are first cleared of what could make them move
 * together with no link between them: the weekday, a trend that may bend, and their own recent values.
 */
export interface Day {
  /** Days since 1970. */
  day: number;
  habit: number;
  outcome: number;
}

export interface Adjusted {
  /** What is left of each, with a mean square of 1. */
  habit: number[];
  outcome: number[];
  /** The slope between those, and its standard error. */
  effect: number;
  standardError: number;
  freedom: number;
  /** Turns `effect` into units of the outcome for one unit of the habit. */
  toUnits: number;
}

const daysPerBend = 60;
const fewestUnusualDays = 5;
const leastFreedom = 10;

/** Null when the days cannot tell: too few, or a habit that hardly varies or that the calendar explains. */
export function adjust(days: Day[]): Adjusted | null {
  const habits = days.map(({ habit }) => habit);
  const outcomes = days.map(({ outcome }) => outcome);
  if (!varies(habits) || !varies(outcomes)) return null;
  const basis = orthonormal(controls(days));
  const freedom = days.length - basis.length - 1;
  const [x, y] = [without(basis, habits), without(basis, outcomes)];
  const isExplained = (left: number[], all: number[]): boolean => dot(left, left) <= 1e-12 * dot(all, all);
  if (freedom < leastFreedom || isExplained(x, habits) || isExplained(y, outcomes)) return null;

  const count = days.length;
  const [xSize, ySize] = [Math.sqrt(dot(x, x) / count), Math.sqrt(dot(y, y) / count)];
  const habit = x.map((value) => value / xSize);
  const outcome = y.map((value) => value / ySize);
  const effect = dot(habit, outcome) / count;
  // The larger of the textbook variance and HC2, which holds when some days are noisier than others.
  const robust = habit.reduce((sum, value, row) => {
    const leverage = basis.reduce((total, column) => total + column[row]! ** 2, value ** 2 / count);
    return sum + (value * (outcome[row]! - effect * value)) ** 2 / Math.max(0.05, 1 - leverage);
  }, 0);
  const variance = Math.max((1 - effect ** 2) / freedom, robust / count ** 2, 1e-12);
  return { habit, outcome, effect, standardError: Math.sqrt(variance), freedom, toUnits: ySize / xSize };
}

/** The chance that Student's t exceeds `t`, through Wallace's normal approximation. */
export function upperTail(t: number, freedom: number): number {
  const size = ((8 * freedom + 1) / (8 * freedom + 3)) * Math.sqrt(freedom * Math.log1p(t ** 2 / freedom));
  return normalBelow(-Math.sign(t) * size);
}

/** By the Taylor series of the integral, whose terms are all of one sign. */
export function normalBelow(z: number): number {
  if (Math.abs(z) > 7) return z > 0 ? 1 : 0;
  let sum = 0;
  for (let term = z, odd = 3; Math.abs(term) > 1e-17; term *= z ** 2 / odd, odd += 2) sum += term;
  return 0.5 + (sum * Math.exp(-(z ** 2) / 2)) / Math.sqrt(2 * Math.PI);
}

function varies(values: number[]): boolean {
  const commonest = Math.max(
    0,
    ...[...Map.groupBy(values, (value) => value).values()].map((same) => same.length),
  );
  return values.length - commonest >= fewestUnusualDays;
}

function controls(days: Day[]): number[][] {
  const columns = [0, 1, 2, 3, 4, 5, 6].map((weekday) => days.map(({ day }) => Number(day % 7 === weekday)));
  for (let row = 0; row < days.length - daysPerBend / 4; row += daysPerBend) {
    columns.push(days.map(({ day }) => Math.max(0, day - days[row]!.day)));
  }
  for (const span of [1, 7]) {
    const recent = days.map(({ day }, row) =>
      days.slice(Math.max(0, row - span), row).filter((earlier) => earlier.day >= day - span),
    );
    // Its own column takes up the days that follow a gap, so that their 0 is not read as a value.
    columns.push(recent.map(({ length }) => Number(length === 0)));
    for (const field of ['habit', 'outcome'] as const) {
      columns.push(recent.map((some) => some.reduce((sum, one) => sum + one[field] / some.length, 0)));
    }
  }
  return columns;
}

function orthonormal(columns: number[][]): number[][] {
  const basis: number[][] = [];
  for (const column of columns) {
    const left = without(basis, column);
    const size = Math.sqrt(dot(left, left));
    if (size > 1e-7 * Math.sqrt(dot(column, column))) basis.push(left.map((value) => value / size));
  }
  return basis;
}

function without(basis: number[][], column: number[]): number[] {
  return basis.reduce((left, unit) => {
    const share = dot(left, unit);
    return left.map((value, row) => value - share * unit[row]!);
  }, column);
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, value, row) => sum + value * b[row]!, 0);
}
