/**
 * Builds ONNX models. The messages and field numbers are those of `onnx.proto`, IR version 8, operator set 17:
 *
 *   Model      1 ir_version, 7 graph, 8 opset_import { 2 version }
 *   Graph      1 node, 2 name, 5 initializer, 11 input, 12 output
 *   Node       1 input, 2 output, 4 op_type, 5 attribute
 *   Attribute  1 name, 3 i, 6 g, 20 type
 *   Tensor     1 dims, 2 data_type, 4 float_data, 7 int64_data, 8 name
 *   ValueInfo  1 name, 2 type { 1 tensor_type { 1 elem_type, 2 shape { 1 dim { 1 dim_value } } } }
 *
 * A model is made when an engine needs it, and is never stored or sent.
 */
import { PbfWriter } from 'pbf';

const irVersion = 8;
const operatorSet = 17;
const elementTypes = { float32: 1, int32: 6, int64: 7, bool: 9 } as const;
const attributeTypes = { int: 2, graph: 5 } as const;

/** An input or output of a graph. A null in the shape stands for any size. */
export interface Port {
  name: string;
  type: keyof typeof elementTypes;
  shape: (number | null)[];
}

type Attributes = Record<string, number | Graph>;

interface Node {
  operator: string;
  inputs: string[];
  outputs: string[];
  attributes: Attributes;
}

interface Constant {
  name: string;
  type: 'float32' | 'int64';
  shape: number[];
  values: number[];
}

/** Values are known by their names. A graph inside another sees the outer names, so its own name must differ. */
export class Graph {
  readonly name: string;
  readonly inputs: Port[] = [];
  readonly outputs: Port[] = [];
  readonly nodes: Node[] = [];
  readonly constants: Constant[] = [];
  #valueCount = 0;

  constructor(name: string) {
    this.name = name;
  }

  input(name: string, type: Port['type'], shape: Port['shape']): string {
    this.inputs.push({ name, type, shape });
    return name;
  }

  output(name: string, type: Port['type'], shape: Port['shape']): void {
    this.outputs.push({ name, type, shape });
  }

  scalar(value: number): string {
    const name = this.newName();
    this.constants.push({ name, type: 'float32', shape: [], values: [value] });
    return name;
  }

  integers(values: number[]): string {
    const name = this.newName();
    this.constants.push({ name, type: 'int64', shape: [values.length], values });
    return name;
  }

  /** Adds a node with one result, and returns the result's name. */
  apply(operator: string, inputs: string[], attributes: Attributes = {}): string {
    const result = this.newName();
    this.nodes.push({ operator, inputs, outputs: [result], attributes });
    return result;
  }

  newName(): string {
    return `${this.name}_${this.#valueCount++}`;
  }
}

export function graphToModel(graph: Graph): Uint8Array {
  const writer = new PbfWriter();
  writer.writeVarintField(1, irVersion);
  writer.writeMessage(7, writeGraph, graph);
  writer.writeMessage(8, () => writer.writeVarintField(2, operatorSet), null);
  return writer.finish();
}

function writeGraph(graph: Graph, writer: PbfWriter): void {
  for (const node of graph.nodes) writer.writeMessage(1, writeNode, node);
  writer.writeStringField(2, graph.name);
  for (const constant of graph.constants) writer.writeMessage(5, writeConstant, constant);
  for (const port of graph.inputs) writer.writeMessage(11, writePort, port);
  for (const port of graph.outputs) writer.writeMessage(12, writePort, port);
}

function writeNode(node: Node, writer: PbfWriter): void {
  for (const name of node.inputs) writer.writeStringField(1, name);
  for (const name of node.outputs) writer.writeStringField(2, name);
  writer.writeStringField(4, node.operator);
  for (const attribute of Object.entries(node.attributes)) writer.writeMessage(5, writeAttribute, attribute);
}

function writeAttribute([name, value]: [string, number | Graph], writer: PbfWriter): void {
  writer.writeStringField(1, name);
  if (value instanceof Graph) writer.writeMessage(6, writeGraph, value);
  else writer.writeVarintField(3, value);
  writer.writeVarintField(20, value instanceof Graph ? attributeTypes.graph : attributeTypes.int);
}

function writeConstant({ name, type, shape, values }: Constant, writer: PbfWriter): void {
  for (const size of shape) writer.writeVarintField(1, size);
  writer.writeVarintField(2, elementTypes[type]);
  if (type === 'float32') writer.writePackedFloat(4, values);
  else writer.writePackedVarint(7, values);
  writer.writeStringField(8, name);
}

function writePort(port: Port, writer: PbfWriter): void {
  writer.writeStringField(1, port.name);
  writer.writeMessage(2, () => writer.writeMessage(1, writeTensorType, port), null);
}

function writeTensorType({ type, shape }: Port, writer: PbfWriter): void {
  writer.writeVarintField(1, elementTypes[type]);
  writer.writeMessage(2, () => shape.forEach((size) => writer.writeMessage(1, writeDimension, size)), null);
}

function writeDimension(size: number | null, writer: PbfWriter): void {
  if (size !== null) writer.writeVarintField(1, size);
}
