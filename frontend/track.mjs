// The page's tracker with no browser: RGB frames on stdin, and a recording CSV on stdout.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { poseModels } from "./pose-models.mjs";

const USAGE = "Usage: node track.mjs WIDTH HEIGHT RATE_HZ [standing|seated|lying] < RGB > CSV";
const HERE = fileURLToPath(new URL(".", import.meta.url));
const PARTS = `
  export { CSV_HEADER, csvLine } from "./src/camera/pose/channels";
  export { Pipeline, visionOf } from "./src/camera/pose/pipeline";
  export { compile, loadRuntime } from "./src/camera/pose/runtime";`;

function fail(reason) {
  console.error(reason);
  process.exit(2);
}

async function importParts() {
  const stdin = { contents: PARTS, resolveDir: HERE };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", write: false });
  return import(`data:text/javascript;base64,${btoa(outputFiles[0].text)}`);
}

// LiteRT expects a worker. It also warns that there is no GPU.
function standInForWorker() {
  globalThis.self = globalThis;
  console.warn = () => {};
  self.importScripts = (path) => {
    const script = `${readFileSync(path, "utf8")}; return ModuleFactory`;
    const run = new Function("require", "__dirname", script);
    self.ModuleFactory = run(createRequire(path), dirname(path));
  };
}

async function* framesOf(stream, bytes) {
  const frame = Buffer.alloc(bytes);
  let filled = 0;
  for await (const chunk of stream) {
    for (let used = 0; used < chunk.length; ) {
      const copied = chunk.copy(frame, filled, used);
      used += copied;
      filled = (filled + copied) % bytes;
      if (!filled) yield frame;
    }
  }
  if (filled) fail(`The last frame has ${filled} of ${bytes} bytes. Check the width and height.`);
}

const [width, height, rate_hz] = process.argv.slice(2, 5).map(Number);
if (![width, height].every((side) => Number.isInteger(side) && side > 0) || !(rate_hz > 0)) {
  fail(USAGE);
}
const stance = process.argv[5];
if (![undefined, "standing", "seated", "lying"].includes(stance)) fail(USAGE);
const { CSV_HEADER, compile, csvLine, loadRuntime, Pipeline, visionOf } = await importParts();
standInForWorker();
await loadRuntime(`${HERE}node_modules/@litertjs/core/wasm/`);
const { detector, landmarks } = await poseModels();
const networks = { detector: await compile(detector), landmarks: await compile(landmarks) };
const pipeline = new Pipeline(visionOf(networks), stance);
console.log(CSV_HEADER);
let count = 0;
for await (const pixels of framesOf(process.stdin, width * height * 3)) {
  const t_s = count++ / rate_hz;
  const landmarks = await pipeline.track({ width, height, pixels }, t_s);
  console.log(csvLine(t_s, { width, height, landmarks }));
}
