import * as tf from '@tensorflow/tfjs';
import { isObject } from '../util/option-checks.js';

type Layer = tf.layers.Layer;
type Node = Layer['inboundNodes'][number];

/** From a model's inputs to what one use of a layer receives. Call it inside `tf.tidy`. */
type Feed = (inputs: tf.Tensor[]) => tf.Tensor[];

// Unlike `instanceof`, this holds across copies of TF.js.
export const isModel = (value: unknown): value is tf.LayersModel =>
  isObject(value) && typeof value.predict === 'function' && Array.isArray(value.layers);

/** A feed for each place where `model` uses `layer`, within inner models and wrappers too. */
export function feedsOf(model: tf.LayersModel, layer: object): Feed[] {
  return nodesOf(model).flatMap((node) => {
    const user = node.outboundLayer;
    const direct = user === layer || (user as { layer?: Layer }).layer === layer;
    const inner: Feed[] = direct ? [(x) => x] : isModel(user) ? feedsOf(user, layer) : [];
    if (inner.length === 0) return [];
    // It shares the model's layers, and so is never disposed.
    const front = tf.model({ inputs: model.inputs, outputs: node.inputTensors });
    return inner.map((feed) => (inputs: tf.Tensor[]) => feed([front.predict(inputs)].flat()));
  });
}

/** The tensors of a model's input, which comes as `model.fit` or `model.fitDataset` takes it. */
export function inputsOf(model: tf.LayersModel, input: unknown): unknown[] {
  if (Array.isArray(input)) return input[0] instanceof tf.Tensor ? input : [input];
  const names = model.inputs.map(({ sourceLayer }) => sourceLayer.name);
  return isObject(input) && names[0] in input ? names.map((name) => input[name]) : [input];
}

function nodesOf(model: tf.LayersModel): Node[] {
  const source = (tensor: tf.SymbolicTensor) => tensor.sourceLayer.inboundNodes[tensor.nodeIndex];
  const nodes = new Set(model.outputs.map(source));
  for (const node of nodes) for (const input of node.inputTensors) nodes.add(source(input));
  return [...nodes];
}
