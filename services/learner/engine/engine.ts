import type { InferenceSession, Tensor } from 'onnxruntime-node';
import * as declared from '../../../lib/contracts/network.ts';
import { ShenasError } from '../../../lib/errors.ts';
import { checkExamples, checkFeatures, checkResult, checkWeights, parse } from './checks.ts';
import { lossOf } from './formulas.ts';
import { createInferenceGraph, createLossGraph, createTrainingGraph } from './graphs.ts';
import { architectureToLayout, type Layout } from './layout.ts';
import { type Graph, graphToModel } from './onnx.ts';
import { createRandom } from './random.ts';
import { loadRuntime, type Runtime } from './runtime.ts';
import { schedule } from './schedule.ts';
import type { Engine, Examples } from './types.ts';

const mostParameters = 2 ** 24;
const overflow = "The model's result is too large for a number. Scale its features and targets down.";
const divergence = 'Training diverged. Lower the learning rate, or scale the features and targets down.';

/** One thread leaves the machine to its owner, and adds numbers in the same order every time. */
const sessionOptions: InferenceSession.SessionOptions = {
  executionProviders: ['cpu'],
  executionMode: 'sequential',
  intraOpNumThreads: 1,
  interOpNumThreads: 1,
  // The runtime would keep a plan for every number of examples that it has seen.
  enableMemPattern: false,
  logSeverityLevel: 3,
};

const graphs = {
  inference: createInferenceGraph,
  loss: createLossGraph,
  training: (layout) => createTrainingGraph(layout, false),
  trainingWithDecay: (layout) => createTrainingGraph(layout, true),
} satisfies Record<string, (layout: Layout) => Graph>;

export async function openEngine(architecture: declared.Architecture): Promise<Engine> {
  const layout = architectureToLayout(parse(declared.architecture, architecture, 'layers and loss'));
  if (layout.parameterCount > mostParameters) {
    throw new ShenasError(
      'limit',
      `The model has ${layout.parameterCount} weights, and at most ${mostParameters} can be trained. Use smaller layers.`,
    );
  }
  return new OnnxEngine(layout, loadRuntime());
}

class OnnxEngine implements Engine {
  readonly parameterCount: number;
  readonly #layout: Layout;
  readonly #runtime: Runtime;
  readonly #sessionByGraph = new Map<keyof typeof graphs, Promise<InferenceSession>>();
  #isClosed = false;

  constructor(layout: Layout, runtime: Runtime) {
    this.parameterCount = layout.parameterCount;
    this.#layout = layout;
    this.#runtime = runtime;
  }

  initialWeights(seed: number): Float32Array {
    const random = createRandom(seed);
    const weights = new Float32Array(this.parameterCount);
    for (const { inputs, units, activation, matrixStart, biasStart } of this.#layout.layers.slice(0, -1)) {
      // He's uniform range for ReLU, and Glorot's for the rest.
      const bound = Math.sqrt(6 / (activation === 'relu' ? inputs : inputs + units));
      for (let index = matrixStart; index < biasStart; index++) weights[index] = (2 * random() - 1) * bound;
    }
    return weights;
  }

  async predict(weights: Float32Array, x: Float32Array): Promise<Float32Array> {
    checkWeights(this.#layout, weights);
    const count = checkFeatures(this.#layout, x);
    if (count === 0) return new Float32Array();
    const predictions = await this.#run('inference', {
      weights: this.#floats(weights, [weights.length]),
      x: this.#floats(x, [count, this.#layout.inputs]),
    });
    checkResult(predictions, overflow);
    return predictions;
  }

  async loss(weights: Float32Array, examples: Examples): Promise<number> {
    checkWeights(this.#layout, weights);
    checkExamples(this.#layout, examples);
    if (examples.count === 0) return 0;
    const terms = await this.#run('loss', this.#feeds(weights, examples));
    checkResult(terms, overflow);
    return (terms.reduce((sum, term) => sum + term, 0) * lossOf(this.#layout).scale) / examples.count;
  }

  async train(
    weights: Float32Array,
    examples: Examples,
    training: declared.Training,
    seed: number,
  ): Promise<Float32Array> {
    const { epochs, batchSize, learningRate, weightDecay } = parse(declared.training, training, 'training');
    const random = createRandom(seed);
    checkWeights(this.#layout, weights);
    checkExamples(this.#layout, examples);
    const { count } = examples;
    if (count === 0) return weights.slice();

    const { parameterCount } = this;
    const factor = -learningRate * lossOf(this.#layout).gradientScale;
    let trained = weights;
    for (const stretch of schedule({ count, epochs, batchSize, parameterCount, factor, random })) {
      const { steps, width, batches, factors } = stretch;
      const feeds = this.#feeds(trained, examples);
      feeds.steps = new this.#runtime.Tensor('int64', BigInt64Array.of(BigInt(steps)), []);
      feeds.batches = new this.#runtime.Tensor('int32', batches, [steps, width]);
      feeds.factors = this.#floats(factors, [steps, width, 1]);
      if (weightDecay > 0)
        feeds.retention = this.#floats(Float32Array.of(1 - learningRate * weightDecay), []);
      trained = await this.#run(weightDecay > 0 ? 'trainingWithDecay' : 'training', feeds);
    }
    checkResult(trained, divergence);
    return trained;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    const sessions = [...this.#sessionByGraph.values()];
    this.#sessionByGraph.clear();
    for (const session of await Promise.allSettled(sessions)) {
      if (session.status === 'fulfilled') await session.value.release();
    }
  }

  async #run(graph: keyof typeof graphs, feeds: Record<string, Tensor>): Promise<Float32Array> {
    if (this.#isClosed) throw new ShenasError('internal', 'The engine is closed. Open another.');
    let session = this.#sessionByGraph.get(graph);
    if (!session) {
      session = this.#runtime.InferenceSession.create(
        graphToModel(graphs[graph](this.#layout)),
        sessionOptions,
      );
      this.#sessionByGraph.set(graph, session);
    }
    const [output] = Object.values(await (await session).run(feeds));
    if (output?.data instanceof Float32Array) return output.data;
    throw new ShenasError('internal', `The ${graph} graph gave no numbers.`);
  }

  #feeds(weights: Float32Array, { count, x, y }: Examples): Record<string, Tensor> {
    return {
      weights: this.#floats(weights, [weights.length]),
      x: this.#floats(x, [count, this.#layout.inputs]),
      y: this.#floats(y, [count, this.#layout.outputs]),
    };
  }

  #floats(values: Float32Array, shape: number[]): Tensor {
    return new this.#runtime.Tensor('float32', values, shape);
  }
}
