import type { Architecture } from '../../../lib/contracts/network.ts';

/** A dense layer, and where its parameters lie in the flat vector of weights. */
export interface Layer {
  inputs: number;
  units: number;
  activation: Architecture['layers'][number]['activation'];
  matrixStart: number;
  biasStart: number;
  end: number;
}

export interface Layout {
  inputs: number;
  outputs: number;
  layers: Layer[];
  loss: Architecture['loss'];
  parameterCount: number;
}

export function architectureToLayout(architecture: Architecture): Layout {
  const layers: Layer[] = [];
  let inputs = architecture.inputs;
  let end = 0;
  for (const { units, activation } of architecture.layers) {
    const matrixStart = end;
    const biasStart = matrixStart + inputs * units;
    end = biasStart + units;
    layers.push({ inputs, units, activation, matrixStart, biasStart, end });
    inputs = units;
  }
  return { ...architecture, outputs: inputs, layers, parameterCount: end };
}
