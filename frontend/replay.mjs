// Runs the built engine's worker under Node, for the parity tests and the benchmark.
// Each line in is a session, and each line out has its replies. The first line out has none.
import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../static/dist/engine/", import.meta.url));
const manifest = JSON.parse(await readFile(`${folder}manifest.json`, "utf8"));
globalThis.fetch = async (path) => new Response(await readFile(path));
globalThis.self = {};

async function ask(data) {
  const began = performance.now();
  const { error, coached } = await new Promise((resolve) => {
    self.postMessage = resolve;
    self.onmessage({ data });
  });
  if (error) throw new Error(error);
  return { ...coached, ms: performance.now() - began };
}

const bytes = (text) => Uint8Array.from(Buffer.from(text, "base64")).buffer;

await import(folder + manifest.worker);
console.log(JSON.stringify(await ask({ type: "load", folder, manifest })));
for await (const line of createInterface({ input: process.stdin })) {
  const { bundle, channels, batches } = JSON.parse(line);
  try {
    const { ms } = await ask({ type: "open", bundle, channels });
    const replies = [];
    for (const [times, rows] of batches) {
      const [t_s, values] = [new Float64Array(bytes(times)), new Float32Array(bytes(rows))];
      replies.push(await ask({ type: "feed", t_s, values }));
    }
    console.log(JSON.stringify({ ms, replies }));
  } catch (error) {
    console.log(JSON.stringify({ error: error.message }));
  }
}
