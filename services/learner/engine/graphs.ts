/**
 * The graphs of a network. Each takes the flat `weights` and the rows `x`, and has one output.
 *
 * Training is a Loop whose body is one step: forward, backward and update. A call into the runtime costs more
 * than a small step does, and copies the weights both ways, so one call makes many steps.
 */
import { activations, lossOf } from './formulas.ts';
import type { Layer, Layout } from './layout.ts';
import { Graph } from './onnx.ts';

/** A layer with the names of its parameters in some graph. */
interface BoundLayer extends Layer {
  matrix: string;
  bias: string;
}

interface EvaluatedLayer extends BoundLayer {
  input: string;
  output: string;
}

export function createInferenceGraph(layout: Layout): Graph {
  const graph = new Graph('inference');
  const { layers, x } = networkInputs(graph, layout);
  graph.output(forward(graph, layers, x).prediction, 'float32', [null, layout.outputs]);
  return graph;
}

/** Also takes the targets `y`, and gives the terms of the loss. */
export function createLossGraph(layout: Layout): Graph {
  const graph = new Graph('loss');
  const { layers, x } = networkInputs(graph, layout);
  const y = graph.input('y', 'float32', [null, layout.outputs]);
  const { prediction } = forward(graph, layers, x);
  graph.output(lossOf(layout).terms(graph, prediction, y), 'float32', [null, layout.outputs]);
  return graph;
}

/**
 * Also takes `y`, the number of `steps`, and for each step a row of `batches`, which lists its examples, and a
 * row of `factors`, which multiply their gradients. With decay, each step first multiplies the matrices by
 * `retention`. Gives the new weights.
 */
export function createTrainingGraph(layout: Layout, hasDecay: boolean): Graph {
  const graph = new Graph('training');
  const { layers } = networkInputs(graph, layout);
  graph.input('y', 'float32', [null, layout.outputs]);
  graph.input('batches', 'int32', [null, null]);
  graph.input('factors', 'float32', [null, null, 1]);
  if (hasDecay) graph.input('retention', 'float32', []);
  const steps = graph.input('steps', 'int64', []);

  const parameters = layers.flatMap(({ matrix, bias }) => [matrix, bias]);
  const trained = parameters.map(() => graph.newName());
  graph.nodes.push({
    operator: 'Loop',
    inputs: [steps, '', ...parameters],
    outputs: trained,
    attributes: { body: createStepGraph(layout, hasDecay) },
  });
  const flat = trained.map((parameter) => graph.apply('Reshape', [parameter, graph.integers([-1])]));
  graph.output(graph.apply('Concat', flat, { axis: 0 }), 'float32', [layout.parameterCount]);
  return graph;
}

function createStepGraph(layout: Layout, hasDecay: boolean): Graph {
  const graph = new Graph('step');
  const step = graph.input('step', 'int64', []);
  graph.output(graph.apply('Identity', [graph.input('continues', 'bool', [])]), 'bool', []);
  const layers = layout.layers.map((layer) => ({
    ...layer,
    matrix: graph.input(graph.newName(), 'float32', [layer.inputs, layer.units]),
    bias: graph.input(graph.newName(), 'float32', [layer.units]),
  }));
  const batch = graph.apply('Gather', ['batches', step]);
  const { evaluated, prediction } = forward(graph, layers, graph.apply('Gather', ['x', batch]));
  const gradient = lossOf(layout).gradient(graph, prediction, graph.apply('Gather', ['y', batch]));
  // The learning rate goes in here, where the tensor is smallest, so a product's result is the update itself.
  const descent = graph.apply('Mul', [gradient, graph.apply('Gather', ['factors', step])]);
  for (const { matrix, bias, inputs, units } of backward(graph, evaluated, descent, hasDecay)) {
    graph.output(matrix, 'float32', [inputs, units]);
    graph.output(bias, 'float32', [units]);
  }
  return graph;
}

function networkInputs(graph: Graph, layout: Layout): { layers: BoundLayer[]; x: string } {
  const weights = graph.input('weights', 'float32', [layout.parameterCount]);
  const slice = (start: number, end: number): string =>
    graph.apply('Slice', [weights, graph.integers([start]), graph.integers([end])]);
  const layers = layout.layers.map((layer) => {
    const shape = graph.integers([layer.inputs, layer.units]);
    const matrix = graph.apply('Reshape', [slice(layer.matrixStart, layer.biasStart), shape]);
    return { ...layer, matrix, bias: slice(layer.biasStart, layer.end) };
  });
  return { layers, x: graph.input('x', 'float32', [null, layout.inputs]) };
}

function forward(
  graph: Graph,
  layers: BoundLayer[],
  x: string,
): { evaluated: EvaluatedLayer[]; prediction: string } {
  const evaluated: EvaluatedLayer[] = [];
  let input = x;
  for (const layer of layers) {
    const sum = graph.apply('Gemm', [input, layer.matrix, layer.bias]);
    const output = activations[layer.activation].forward(graph, sum);
    evaluated.push({ ...layer, input, output });
    input = output;
  }
  return { evaluated, prediction: input };
}

/** Returns the layers with their updated parameters. */
function backward(graph: Graph, layers: EvaluatedLayer[], descent: string, hasDecay: boolean): BoundLayer[] {
  const updated: BoundLayer[] = [];
  let atOutput = descent;
  for (const layer of layers.toReversed()) {
    const atSum = activations[layer.activation].backward(graph, layer.output, atOutput);
    if (layer !== layers[0]) atOutput = graph.apply('Gemm', [atSum, layer.matrix], { transB: 1 });
    const retained = hasDecay ? graph.apply('Mul', [layer.matrix, 'retention']) : layer.matrix;
    const matrix = graph.apply('Gemm', [layer.input, atSum, retained], { transA: 1 });
    const biasChange = graph.apply('ReduceSum', [atSum, graph.integers([0])], { keepdims: 0 });
    updated.unshift({ ...layer, matrix, bias: graph.apply('Add', [layer.bias, biasChange]) });
  }
  return updated;
}
