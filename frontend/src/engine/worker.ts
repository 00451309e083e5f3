// The worker that runs `motion/` under Pyodide.
import type { loadPyodide } from "pyodide";
import { OPS, run } from "./machine";
import type { Answer, Manifest, Request } from "./messages";

declare const self: {
  onmessage(event: { data: Request }): void;
  postMessage(answer: Answer): void;
};

/** motion/device/session.py */
interface Session {
  begin(bundle: string, channels: string): void;
  feed(t_s: Float64Array, values: Float32Array): string;
}

let session: Session;
let queue = Promise.resolve();

async function bytesAt(address: string): Promise<ArrayBuffer> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`${address} gave ${response.status}.`);
  return response.arrayBuffer();
}

async function load(folder: string, { runtime, motion, abi }: Manifest): Promise<Session> {
  const indexURL = `${folder}${runtime}/`;
  const loader: { loadPyodide: typeof loadPyodide } = await import(`${indexURL}pyodide.mjs`);
  // No package is ever installed, so the list of them is empty.
  const lockFileContents = JSON.stringify({ info: { abi_version: abi }, packages: {} });
  const [python, ...archives] = await Promise.all([
    loader.loadPyodide({ indexURL, lockFileContents }),
    bytesAt(`${indexURL}libraries.zip`),
    bytesAt(folder + motion),
  ]);
  const extractDir = python.runPython("import site; site.getsitepackages()[0]");
  for (const archive of archives) python.unpackArchive(archive, "zip", { extractDir });
  const memory = (): ArrayBuffer =>
    (python as unknown as { _module: { HEAPU8: Uint8Array<ArrayBuffer> } })._module.HEAPU8.buffer;
  // Each array is its address and its length in Python's memory, which may move between calls.
  const runInPlace = (registers: number, frames: number, ...places: number[]): void => {
    const floats = (k: number): Float64Array =>
      new Float64Array(memory(), places[2 * k], places[2 * k + 1]);
    const steps = new Uint32Array(memory(), places[0], places[1]);
    run(steps, floats(1), registers, floats(2), frames, floats(3));
  };
  python.pyimport("motion.device.stand_ins").install(runInPlace, OPS.join(" "));
  return python.pyimport("motion.device.session").Session();
}

async function answer(request: Request): Promise<Answer> {
  if (request.type === "load") session = await load(request.folder, request.manifest);
  else if (request.type === "open") session.begin(request.bundle, JSON.stringify(request.channels));
  else return { coached: JSON.parse(session.feed(request.t_s, request.values)) };
  return {};
}

self.onmessage = ({ data }): void => {
  queue = queue
    .then(() => answer(data))
    .catch((error) => ({ error: String(error) }))
    .then((found) => self.postMessage(found));
};
