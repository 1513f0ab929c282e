import type { Training } from '../../../lib/contracts/network.ts';

/** Row by row: `x` has `count * inputs` numbers, and `y` one for each unit of the last layer. */
export interface Examples {
  count: number;
  x: Float32Array;
  y: Float32Array;
}

/** Weights are one flat vector: for each layer, its `inputs * units` matrix row by row, then its biases. */
export interface Engine {
  parameterCount: number;
  /** Zero in the last layer, so that an untrained model predicts 0. */
  initialWeights(seed: number): Float32Array;
  predict(weights: Float32Array, x: Float32Array): Promise<Float32Array>;
  /** The mean over the examples, without weight decay; 0 for none. `formulas.ts` defines each loss. */
  loss(weights: Float32Array, examples: Examples): Promise<number>;
  /** Returns new weights. The seed decides the order of the examples. Weight decay spares the biases. */
  train(weights: Float32Array, examples: Examples, training: Training, seed: number): Promise<Float32Array>;
  close(): Promise<void>;
}
