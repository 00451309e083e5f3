// Runs the two models on LiteRT, once that is loaded.
import { loadAndCompile, Tensor } from "@litertjs/core";
import type { Network } from "./network";

export async function compile(
  model: Uint8Array,
  accelerator: "wasm" | "webgpu" = "wasm",
): Promise<Network> {
  const compiled = await loadAndCompile(model, { accelerator, gpuOptions: { precision: "fp32" } });
  const shape = compiled.getInputDetails()[0]?.shape;
  return async (values) => {
    const input = new Tensor(values, shape);
    const outputs = await compiled.run(input);
    const read = await Promise.all(outputs.map((output) => output.data()));
    for (const tensor of [input, ...outputs]) tensor.delete();
    return read as Float32Array[];
  };
}
