/**
 * A participant's vector, and the next version from the sum of such vectors.
 *
 *   weight     min(examples, weightCap) / weightCap, from 0 to 1
 *   part 1     weight x delta, clipped to the length `clip`
 *   part 2     2 x weight - 1. The count of participants is public, so centring halves this part's noise
 *   part 3     weight x the histogram's departures (histogram.ts), clipped
 *
 * Each part is scaled to its share of a squared length of 1, so the noise multiplier is the noise's standard
 * deviation on every coordinate. With `clip: null` nothing is clipped and the length has no bound.
 */
import { ShenasError } from '../errors.ts';
import { binsOf, countsToDepartures, nextHistogram, typicalDeparture } from './histogram.ts';
import type { LocalUpdate, SharedModel, Task } from './types.ts';

export interface Sum {
  vector: Float64Array;
  participants: number;
  /** The standard deviation of the noise on each coordinate. */
  noise: number;
}

/** A vector in the model's own units, for a person to read. */
export interface VectorParts {
  weightedDelta: number[];
  weight: number;
  weightedDepartures: number[];
}

/** Of the squared length. The delta has the rest: an error in the weight only changes the length of a step. */
const shares = { weight: 0.04, histogram: 0.16 };

export function dimensionOf(task: Task): number {
  return task.start.weights.length + 1 + edgesOf(task);
}

export function updateToVector(task: Task, shared: SharedModel, update: LocalUpdate): Float64Array {
  const vector = new Float64Array(dimensionOf(task));
  addUpdate(vector, task, shared, update);
  return vector;
}

/** In place and with plain loops: for a network, a copy of the vector costs more than training does. */
function addUpdate(vector: Float64Array, task: Task, shared: SharedModel, update: LocalUpdate): void {
  assertFits(task, update);
  const scales = scalesOf(task);
  const size = update.delta.length;
  const weight = Math.min(update.examples, task.weightCap) / task.weightCap;
  const addPart = (start: number, values: Float32Array | number[], { bound, scale }: Scale): void => {
    const shrink = task.clip === null ? 1 : Math.min(1, bound / (weight * lengthOf(values)));
    addMultiple(vector.subarray(start), values, weight * shrink * scale);
  };
  addPart(0, update.delta, scales.delta);
  vector[size]! += (2 * weight - 1) * scales.weight;
  addPart(size + 1, countsToDepartures(task, shared, update.histogram), scales.histogram);
}

function addMultiple(sum: Float64Array, values: ArrayLike<number>, factor: number): void {
  for (let at = 0; at < values.length; at++) sum[at]! += factor * values[at]!;
}

function allFinite(values: Float32Array): boolean {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return false;
  return true;
}

/** Reads one participant's vector, or the sum of several. */
export function vectorToParts(task: Task, vector: Float64Array, participants: number = 1): VectorParts {
  const scales = scalesOf(task);
  const size = task.start.weights.length;
  return {
    weightedDelta: Array.from(vector.subarray(0, size), (value) => value / scales.delta.scale),
    weight: (vector[size]! / scales.weight + participants) / 2,
    weightedDepartures: Array.from(vector.subarray(size + 1), (value) => value / scales.histogram.scale),
  };
}

export function nextModel(
  task: Task,
  shared: SharedModel,
  { vector, participants, noise }: Sum,
): SharedModel {
  const scales = scalesOf(task);
  const parts = vectorToParts(task, vector, participants);
  const weight = steadyWeight(parts.weight, participants, noise / scales.weight / 2);
  const version = shared.version + 1;
  // Less than half an example is rounding: nobody had any.
  if (weight * task.weightCap < 0.5) return { ...shared, version };

  // Honest participants cannot add up to more, so whatever is longer is noise or poison.
  const longest = task.clip === null ? Infinity : task.clip * participants;
  const step = Math.min(1, longest / lengthOf(parts.weightedDelta)) / weight;
  const departures = parts.weightedDepartures.map((value) => value / weight);
  return {
    version,
    weights: shared.weights.map((value, at) => value + step * parts.weightedDelta[at]!),
    histogram: nextHistogram(task, shared, departures, noise / scales.histogram.scale / weight),
  };
}

/** The next version with no noise and no quantisation: FedAvg, with the task's cap and clip. */
export function federatedAverage(task: Task, shared: SharedModel, updates: LocalUpdate[]): SharedModel {
  const vector = new Float64Array(dimensionOf(task));
  for (const update of updates) addUpdate(vector, task, shared, update);
  return nextModel(task, shared, { vector, participants: updates.length, noise: 0 });
}

export function lengthOf(values: Iterable<number>): number {
  let squares = 0;
  for (const value of values) squares += value * value;
  return Math.sqrt(squares);
}

/**
 * The total weight is a divisor, and noise can take it to zero or below. So it is drawn towards three quarters of
 * the most that it can be, as far as it is in doubt, and kept two deviations clear of zero.
 */
function steadyWeight(measured: number, participants: number, noise: number): number {
  const doubt = noise ** 2 / (noise ** 2 + (participants / 4) ** 2);
  const estimate = measured + doubt * (0.75 * participants - measured);
  return Math.max(Math.min(estimate, participants), 2 * noise);
}

interface Scale {
  bound: number;
  scale: number;
}

function scalesOf(task: Task): { delta: Scale; weight: number; histogram: Scale } {
  const edges = edgesOf(task);
  const of = (bound: number, share: number): Scale => ({ bound, scale: Math.sqrt(share) / bound });
  return {
    delta: of(task.clip ?? 1, 1 - shares.weight - (edges > 0 ? shares.histogram : 0)),
    weight: Math.sqrt(shares.weight),
    histogram: of(typicalDeparture * Math.sqrt(Math.max(1, edges)), shares.histogram),
  };
}

function edgesOf(task: Task): number {
  return Math.max(0, binsOf(task) - 1);
}

function assertFits(task: Task, { delta, examples, histogram }: LocalUpdate): void {
  const refuse = (fault: string): never => {
    throw new ShenasError('invalid', `An update of ${task.model} ${fault}. Check the model's declaration.`);
  };
  const [size, bins] = [task.start.weights.length, binsOf(task)];
  if (delta.length !== size) refuse(`has ${delta.length} weights, not ${size}`);
  if (histogram.length > 0 && histogram.length !== bins) refuse(`has ${histogram.length} bins, not ${bins}`);
  if (!allFinite(delta)) refuse('has a weight that is not a finite number');
  if (![examples, ...histogram].every((count) => Number.isFinite(count) && count >= 0)) {
    refuse('has a count that is negative or not a finite number');
  }
}
