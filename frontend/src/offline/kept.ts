// Finds the pages and files that were kept for a day offline. The service worker reads them too.
import type { Versions } from "./plan";

/** The patient's own pages and pictures, with the index. */
export const PAGE_CACHE = "kept-pages";
/** Scripts, styles and the pose tracker, which are the same for everybody. */
export const FILE_CACHE = "kept-files";
export const INDEX = "/offline/index.json";
export const KEPT_TODAY = "/offline/today/";

/** What is kept whole. It is written last, so a page never meets the scripts of another release. */
export interface Index {
  versions: Versions;
  /** Of each camera page, the version of the coach's engine that it needs. */
  engines: Versions;
  hasTracker: boolean;
}

export function isKeptPage(path: string): boolean {
  return /^\/offline\/(today|exercises)\//.test(path);
}

export function keyOf(address: string, version: string): string {
  return `${address}${address.includes("?") ? "&" : "?"}kept=${version}`;
}

export async function keptIndex(): Promise<Index | undefined> {
  try {
    return await (await caches.match(INDEX, { cacheName: PAGE_CACHE }))?.json();
  } catch {
    return undefined;
  }
}

export async function keptCopy(address: string): Promise<Response | undefined> {
  const version = (await keptIndex())?.versions[address];
  if (version === undefined) return;
  const found = await caches.match(keyOf(address, version), { ignoreVary: true });
  // A script resolves its imports against the address that its answer names.
  return found && new Response(found.body, found);
}
