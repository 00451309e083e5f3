// Builds what a browser needs to run the coach: Pyodide, NumPy, `motion/` and the worker.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { cp, mkdir, mkdtemp, readdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { loadPyodide, version as pyodideVersion } from "pyodide";

const CACHE = "node_modules/.cache";
const WHEELS = `${CACHE}/engine-wheels`;
const PACKER = "engine_archives.py";
const PYODIDE = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"];
const RUNTIME = [...PYODIDE, "python_stdlib.zip", "libraries.zip"];

function hashOf(...parts) {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex").slice(0, 16);
}

// The server sends the compressed file to any browser that accepts it.
async function writeBoth(path, content) {
  await writeFile(path, content);
  await writeFile(`${path}.gz`, gzipSync(content, { level: 9 }));
}

async function packer(out) {
  const python = await loadPyodide({ env: { PYTHONDONTWRITEBYTECODE: "1" } });
  python.mountNodeFS("/source", resolve(".."));
  python.mountNodeFS("/wheels", resolve(WHEELS));
  python.mountNodeFS("/out", out);
  python.runPython("import sys; sys.path += ['/source', '/source/frontend']");
  return python.pyimport("engine_archives");
}

// It takes a while, and changes only with a dependency, so it is kept from build to build.
async function runtime(archives, scratch) {
  const wheels = await readdir(WHEELS);
  const name = `python-${hashOf(pyodideVersion, ...wheels, await readFile(PACKER))}`;
  const kept = `${CACHE}/${name}`;
  if (existsSync(kept)) return name;
  archives.pack_libraries("/wheels", "/out");
  const draft = await mkdtemp(`${kept}-`);
  for (const file of RUNTIME) {
    const from = PYODIDE.includes(file) ? "node_modules/pyodide" : scratch;
    await writeBoth(`${draft}/${file}`, await readFile(`${from}/${file}`));
  }
  await cp(`${scratch}/licences.txt`, `${draft}/licences.txt`);
  // Another build may have finished first.
  await rename(draft, kept).catch(() => rm(draft, { recursive: true }));
  return name;
}

/** Every file but the manifest is named after its contents, so a kept one is never stale. */
export async function buildEngine(out, options) {
  if (!existsSync(WHEELS)) throw new Error("Run `python frontend/engine_wheels.py` first.");
  const scratch = await mkdtemp(join(tmpdir(), "engine-"));
  const archives = await packer(scratch);
  const folder = await runtime(archives, scratch);
  const version = archives.pack_motion("/out");
  await mkdir(`${out}/${folder}`, { recursive: true });
  for (const file of await readdir(`${CACHE}/${folder}`))
    await cp(`${CACHE}/${folder}/${file}`, `${out}/${folder}/${file}`);
  const archive = await readFile(`${scratch}/motion.zip`);
  const entryPoints = ["src/engine/worker.ts"];
  const [script] = (await build({ ...options, entryPoints, format: "esm", write: false }))
    .outputFiles;
  const [motion, worker] = [`motion-${hashOf(archive)}.zip`, `worker-${hashOf(script.text)}.js`];
  await writeBoth(`${out}/${motion}`, archive);
  await writeBoth(`${out}/${worker}`, script.contents);
  const files = [...RUNTIME.map((file) => `${folder}/${file}`), motion, worker];
  const { info } = JSON.parse(await readFile("node_modules/pyodide/pyodide-lock.json", "utf8"));
  const manifest = { version, abi: info.abi_version, runtime: folder, motion, worker, files };
  await writeFile(`${out}/manifest.json`, JSON.stringify(manifest));
  await rm(scratch, { recursive: true });
}
