// A Web Worker that runs the pose tracker. It answers each message once, and gets one at a time.
import { getWebGpuDevice } from "@litertjs/core";
import { withFallback, within } from "./gpu";
import type { Landmark } from "./landmarks";
import type { Stance } from "./person";
import { Pipeline, visionOf } from "./pipeline";
import type { Picture } from "./region";
import { compile, loadRuntime } from "./runtime";

export interface Start {
  stance: Stance | undefined;
  mayUseGpu: boolean;
}
export interface Frame {
  picture: Picture;
  t_s: number;
}
export type Answer = { landmarks: Landmark[] } | { failure: string };

const COMPILED_WITHIN_MS = 10_000;
let pipeline: Pipeline | undefined;

async function download(name: string): Promise<Uint8Array> {
  const response = await fetch(name);
  if (!response.ok) throw new Error(`${name} was answered with ${response.status}.`);
  return new Uint8Array(await response.arrayBuffer());
}

async function start({ stance, mayUseGpu }: Start): Promise<void> {
  // LiteRT opens the graphics card whenever it sees one.
  if (!mayUseGpu) Object.defineProperty(navigator, "gpu", { value: undefined });
  const [detectorModel, landmarkModel] = await Promise.all([
    download("detector.tflite"),
    download("landmarks.tflite"),
    loadRuntime("./"),
  ]);
  // The detector seldom runs, and its sparse weights are made for the CPU.
  const [detector, cpu] = [await compile(detectorModel), await compile(landmarkModel)];
  const device = getWebGpuDevice();
  const gpu =
    device &&
    !device.adapterInfo?.isFallbackAdapter &&
    (await within(COMPILED_WITHIN_MS, compile(landmarkModel, "webgpu")).catch(console.warn));
  const landmarks = gpu ? withFallback(gpu, cpu) : cpu;
  pipeline = new Pipeline(visionOf({ detector, landmarks }), stance);
}

async function answerTo(message: Start | Frame): Promise<Answer> {
  try {
    if ("picture" in message) {
      return { landmarks: await (pipeline as Pipeline).track(message.picture, message.t_s) };
    }
    await start(message);
    return { landmarks: [] };
  } catch (error) {
    return { failure: String(error) };
  }
}

addEventListener("message", async ({ data }) => postMessage(await answerTo(data)));
