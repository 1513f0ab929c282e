/** What participants have in common. Devices make it from their plugin; the aggregator only follows it. */
export interface Task {
  format: 1;
  model: string;
  /** Of the model's declaration and SQL: only devices that compute the same features may be averaged. */
  digest: string;
  /** Version 0. */
  start: SharedModel;
  /** The most examples that one participant counts for. */
  weightCap: number;
  /** The L2 bound on a weighted update. Null only without noise. */
  clip: number | null;
  /** The noise of the smallest sum that can be unmasked, in units of one participant's greatest effect. 0 is none. */
  noiseMultiplier: number;
  minimumParticipants: number;
  /** Of the histogram. Needed only where `start` has none and the rounds are to make one. */
  bins?: number;
}

export interface SharedModel {
  version: number;
  weights: number[];
  /** Shares of residuals in fixed bins, adding up to 1. Empty for a model that has none. */
  histogram: number[];
}

/** One participant's work on one version, before weighting, clipping, noise and masks. */
export interface LocalUpdate {
  /** Trained weights minus the version's. */
  delta: Float32Array;
  examples: number;
  /** Counts of its residuals. */
  histogram: number[];
}
