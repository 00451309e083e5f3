// Keeps the engine's files in the browser's cache storage, from which the service worker serves them.
import type { Manifest } from "./messages";

export const ENGINE_CACHE = "engine";
export const ENGINE_FOLDER = "/static/dist/engine/";
const LATEST = `${ENGINE_FOLDER}manifest.json`;
// Written last, so it never names a file that is missing. No request is answered from it.
const KEPT = `${ENGINE_FOLDER}kept.json`;

export async function keptManifest(): Promise<Manifest | undefined> {
  try {
    return await (await caches.match(KEPT, { cacheName: ENGINE_CACHE }))?.json();
  } catch {
    // Storage that is refused holds nothing.
    return undefined;
  }
}

export async function keptVersion(): Promise<string | null> {
  return (await keptManifest())?.version ?? null;
}

async function fetched(address: string, options: RequestInit): Promise<Response> {
  const response = await fetch(address, options);
  if (!response.ok) throw new Error(`${address} gave ${response.status}.`);
  return response;
}

async function download(): Promise<void> {
  const manifest: Manifest = await (await fetched(LATEST, { cache: "no-cache" })).json();
  const cache = await caches.open(ENGINE_CACHE);
  const wanted = manifest.files.map((name) => ENGINE_FOLDER + name);
  // One at a time, so that leaving the page loses at most one.
  for (const address of wanted) {
    if (await cache.match(address, { ignoreVary: true })) continue;
    await cache.put(address, await fetched(address, { priority: "low" }));
  }
  await cache.put(KEPT, new Response(JSON.stringify(manifest)));
  for (const request of await cache.keys()) {
    if (![KEPT, ...wanted].includes(new URL(request.url).pathname)) await cache.delete(request);
  }
}

let downloading: Promise<boolean> | undefined;

/** Fetches whatever is new. Resolves to whether the server's present version is now kept. */
export function keepEngine(): Promise<boolean> {
  downloading ??= download()
    .then(
      () => true,
      () => false,
    )
    .finally(() => {
      downloading = undefined;
    });
  return downloading;
}
