// Runs the models on LiteRT.
import { loadAndCompile, loadLiteRt, Tensor } from "@litertjs/core";
import type { Network } from "./network";

/** `folder` holds LiteRT's WebAssembly. */
export async function loadRuntime(folder: string): Promise<void> {
  // It would log every step of starting as an error.
  const printErr = (line: string): void => {
    if (!/^(INFO|WARNING)/.test(line)) console.error(line);
  };
  Object.assign(self, { Module: { printErr } });
  await loadLiteRt(folder);
}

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
