/**
 * Each activation and loss as ONNX nodes, beside its derivative. With r = prediction - target:
 *
 *   squared        r^2, averaged over examples and outputs
 *   huber          r^2 / 2 up to |r| = delta, then delta * (|r| - delta / 2), averaged in the same way
 *   cross_entropy  -sum(target * log softmax(prediction)), averaged over examples
 */
import type { Layer, Layout } from './layout.ts';
import type { Graph } from './onnx.ts';

interface Activation {
  forward(graph: Graph, sum: string): string;
  /** Carries a gradient from the activation's output back to its input. */
  backward(graph: Graph, output: string, gradient: string): string;
}

export const activations: Record<Layer['activation'], Activation> = {
  none: {
    forward: (_graph, sum) => sum,
    backward: (_graph, _output, gradient) => gradient,
  },
  relu: {
    forward: (graph, sum) => graph.apply('Relu', [sum]),
    backward: (graph, output, gradient) => graph.apply('Mul', [gradient, graph.apply('Sign', [output])]),
  },
  tanh: {
    forward: (graph, sum) => graph.apply('Tanh', [sum]),
    backward(graph, output, gradient) {
      const slope = graph.apply('Sub', [graph.scalar(1), graph.apply('Mul', [output, output])]);
      return graph.apply('Mul', [gradient, slope]);
    },
  },
};

export interface Loss {
  /** One term for each output of each example. An example's loss is the sum of its terms, times `scale`. */
  terms(graph: Graph, prediction: string, target: string): string;
  scale: number;
  /** Times `gradientScale`, the derivative of an example's loss by its prediction. */
  gradient(graph: Graph, prediction: string, target: string): string;
  gradientScale: number;
}

export function lossOf({ loss, outputs }: Layout): Loss {
  switch (loss.name) {
    case 'squared':
      return squared(outputs);
    case 'huber':
      return huber(outputs, loss.delta);
    case 'cross_entropy':
      return crossEntropy;
  }
}

function squared(outputs: number): Loss {
  return {
    terms(graph, prediction, target) {
      const residual = graph.apply('Sub', [prediction, target]);
      return graph.apply('Mul', [residual, residual]);
    },
    scale: 1 / outputs,
    gradient: (graph, prediction, target) => graph.apply('Sub', [prediction, target]),
    gradientScale: 2 / outputs,
  };
}

function huber(outputs: number, delta: number): Loss {
  const clip = (graph: Graph, residual: string): string =>
    graph.apply('Clip', [residual, graph.scalar(-delta), graph.scalar(delta)]);
  return {
    // With c the clipped residual, c * (r - c / 2) is the formula on both sides of delta.
    terms(graph, prediction, target) {
      const residual = graph.apply('Sub', [prediction, target]);
      const clipped = clip(graph, residual);
      const half = graph.apply('Mul', [clipped, graph.scalar(0.5)]);
      return graph.apply('Mul', [clipped, graph.apply('Sub', [residual, half])]);
    },
    scale: 1 / outputs,
    gradient: (graph, prediction, target) => clip(graph, graph.apply('Sub', [prediction, target])),
    gradientScale: 1 / outputs,
  };
}

const crossEntropy: Loss = {
  terms: (graph, logits, target) =>
    graph.apply('Mul', [target, graph.apply('LogSoftmax', [logits], { axis: 1 })]),
  scale: -1,
  // Holds because each example's targets add up to 1, which the engine checks.
  gradient: (graph, logits, target) =>
    graph.apply('Sub', [graph.apply('Softmax', [logits], { axis: 1 }), target]),
  gradientScale: 1,
};
