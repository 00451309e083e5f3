import { beforeEach, expect, test, vi } from "vitest";
import { ENGINE_FOLDER, keepEngine, keptVersion } from "../src/engine/store";

let kept: Map<string, Response>;
let served: { version: string; files: string[] };
let missing: string;
let downloaded: string[];

beforeEach(() => {
  [kept, missing, downloaded] = [new Map(), "", []];
  served = { version: "v1", files: ["python.wasm", "motion-1.zip"] };
  const cache = {
    match: async (address: string) => kept.get(address)?.clone(),
    put: async (address: string, response: Response) => kept.set(address, response),
    keys: async () => [...kept.keys()].map((path) => ({ url: `https://clinic.test${path}` })),
    delete: async ({ url }: Request) => kept.delete(new URL(url).pathname),
  };
  vi.stubGlobal("caches", { open: async () => cache, match: cache.match });
  vi.stubGlobal("fetch", async (address: string) => {
    const name = address.slice(ENGINE_FOLDER.length);
    if (name === "manifest.json") return new Response(JSON.stringify(served));
    downloaded.push(name);
    return new Response("", { status: name === missing ? 404 : 200 });
  });
});

test("an upgrade fetches only what changed, and deletes what it replaces", async () => {
  await keepEngine();
  served = { version: "v2", files: ["python.wasm", "motion-2.zip"] };
  expect([await keepEngine(), await keptVersion()]).toEqual([true, "v2"]);
  expect(downloaded).toEqual(["python.wasm", "motion-1.zip", "motion-2.zip"]);
  expect(kept.has(`${ENGINE_FOLDER}motion-1.zip`)).toBe(false);
});

test("a download that breaks off is not used, and goes on where it stopped", async () => {
  missing = "motion-1.zip";
  expect([await keepEngine(), await keptVersion()]).toEqual([false, null]);
  missing = "";
  expect([await keepEngine(), await keptVersion()]).toEqual([true, "v1"]);
  expect(downloaded).toEqual(["python.wasm", "motion-1.zip", "motion-1.zip"]);
});

test("a browser with no cache storage keeps nothing", async () => {
  vi.stubGlobal("caches", undefined);
  expect([await keepEngine(), await keptVersion()]).toEqual([false, null]);
});
