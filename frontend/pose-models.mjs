// BlazePose's two models, read from @mediapipe/pose. Nothing else of that package is used.
import { readFile } from "node:fs/promises";

const FOLDER = new URL("node_modules/@mediapipe/pose/", import.meta.url);
// Among the landmark model's outputs.
const SEGMENTATION = 2;
// Fields of TensorFlow Lite's schema.
const MODEL = { subgraphs: 2 };
const SUBGRAPH = { outputs: 2, operators: 3 };
const OPERATOR = { inputs: 1, outputs: 2 };

export async function poseModels() {
  const landmarks = await readFile(new URL("pose_landmark_full.tflite", FOLDER));
  dropOutput(landmarks, SEGMENTATION);
  // The packed assets are this one file.
  const detector = await readFile(new URL("pose_solution_packed_assets.data", FOLDER));
  return { detector, landmarks };
}

// Shortens two lists of the FlatBuffer in place: the outputs, and the operators that they need.
function dropOutput(model, dropped) {
  const follow = (at) => at + model.readUInt32LE(at);
  const list = (table, field) =>
    follow(table + model.readUInt16LE(table - model.readInt32LE(table) + 4 + 2 * field));
  const slots = (at) => Array.from({ length: model.readUInt32LE(at) }, (_, k) => at + 4 + 4 * k);
  const numbers = (at) => slots(at).map((slot) => model.readInt32LE(slot));
  const rewrite = (at, items, encode) => {
    model.writeUInt32LE(items.length, at);
    for (const [k, slot] of slots(at).entries()) model.writeInt32LE(encode(items[k], slot), slot);
  };

  const graph = follow(slots(list(follow(0), MODEL.subgraphs))[0]);
  const [outputs, operators] = [list(graph, SUBGRAPH.outputs), list(graph, SUBGRAPH.operators)];
  const kept = numbers(outputs).filter((_, k) => k !== dropped);
  const [needed, run] = [new Set(kept), []];
  for (const operator of slots(operators).map(follow).reverse()) {
    if (!numbers(list(operator, OPERATOR.outputs)).some((tensor) => needed.has(tensor))) continue;
    for (const tensor of numbers(list(operator, OPERATOR.inputs))) needed.add(tensor);
    run.unshift(operator);
  }
  rewrite(outputs, kept, (tensor) => tensor);
  rewrite(operators, run, (operator, slot) => operator - slot);
}
