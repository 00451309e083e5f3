/** The service worker: a fallback for failed requests. It caches only the figure's model. */

import {
  CACHE,
  FIGURE_CACHE,
  FIGURE_FOLDER,
  FILES,
  isReachable,
  isUndelivered,
  isUnreached,
  PAGE,
} from "./files";

// A report can take a while to make, so a page is given up only if a small request fails as well.
const DOUBTED_AFTER_MS = 5000;
const EXPLAINED_WITHIN_MS = 5000;

// TypeScript cannot have a window's types and a worker's in one project.
interface FetchEvent {
  request: Request;
  respondWith(response: Promise<Response>): void;
}
interface Lifecycle {
  waitUntil(work: Promise<unknown>): void;
}
declare const self: {
  addEventListener(name: "fetch", listener: (event: FetchEvent) => void): void;
  addEventListener(name: "install" | "activate", listener: (event: Lifecycle) => void): void;
  skipWaiting(): Promise<void>;
  clients: {
    claim(): Promise<void>;
    matchAll(): Promise<
      { url: string; postMessage(message: string, ports: MessagePort[]): void }[]
    >;
  };
};

function cached(address: string): Promise<Response | undefined> {
  return caches.match(address, { cacheName: CACHE, ignoreVary: true });
}

/** A model's address names its version, so a kept one is never stale. */
async function keptModel(request: Request): Promise<Response> {
  const cache = await caches.open(FIGURE_CACHE).catch(() => undefined);
  const kept = await cache?.match(request, { ignoreVary: true });
  if (kept) return kept;
  const answer = await fetch(request);
  if (cache && answer.ok) {
    await cache.delete(request, { ignoreSearch: true, ignoreVary: true });
    // A full disk must not cost the patient their figure.
    await cache.put(request, answer.clone()).catch(() => {});
  }
  return answer;
}

async function pageOrStandIn(request: Request): Promise<Response> {
  const answer = fetch(request);
  let timer = 0;
  const stalled = new Promise<undefined>((resolve) => {
    timer = setTimeout(async () => (await isReachable()) || resolve(undefined), DOUBTED_AFTER_MS);
  });
  const first = await Promise.race([answer.catch(() => undefined), stalled]);
  clearTimeout(timer);
  if (first && !isUnreached(first)) return first;
  return (await cached(PAGE)) ?? answer;
}

/** Whether the page at that address has told its user that the form was not sent. */
async function isExplainedBy(address: string): Promise<boolean> {
  const senders = (await self.clients.matchAll()).filter(
    ({ url }) => url.split("#")[0] === address,
  );
  return new Promise((resolve) => {
    setTimeout(resolve, EXPLAINED_WITHIN_MS, false);
    for (const sender of senders) {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = (): void => resolve(true);
      sender.postMessage("not-sent", [port2]);
    }
  });
}

/** An answer with no content leaves the page as it is, with all that was entered. */
async function sendOrStay(request: Request): Promise<Response> {
  try {
    const answer = await fetch(request);
    if (!isUndelivered(answer) || !(await isExplainedBy(request.referrer))) return answer;
  } catch (error) {
    if (!(await isExplainedBy(request.referrer))) throw error;
  }
  return new Response(null, { status: 204 });
}

/** Uploads, and forms on other sites, are left to the browser. */
function isOwnForm({ headers, referrer }: Request): boolean {
  const isPlain = headers.get("Content-Type") === "application/x-www-form-urlencoded";
  return isPlain && referrer.startsWith(`${location.origin}/`);
}

self.addEventListener("install", (event) => event.waitUntil(self.skipWaiting()));
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (request.mode === "navigate") {
    if (request.method === "GET") event.respondWith(pageOrStandIn(request));
    else if (isOwnForm(request)) event.respondWith(sendOrStay(request));
  } else if (pathname.startsWith(FIGURE_FOLDER)) event.respondWith(keptModel(request));
  // A request with no destination is a portal page renewing the cache.
  else if (request.destination && FILES.includes(pathname))
    event.respondWith(cached(pathname).then((found) => found ?? fetch(request)));
});
