// While there is a connection: fetches the plan, and keeps the pages and files that it needs.
import { hasUnsentRedFlag } from "../health/red-flags";
import { sealed } from "../shared/storage";
import { asksForConsent } from "../stream/addresses";
import { entries, erase, unsent } from "./journal";
import { FILE_CACHE, INDEX, type Index, keptIndex, keyOf, PAGE_CACHE } from "./kept";
import { keepPlan, keptPlan, type Plan, type Versions } from "./plan";

const ANSWERED_WITHIN_MS = 30_000;
const FETCHED_WITHIN_MS = 10 * 60 * 1000;
// The page that is being looked at has the connection first.
const DOWNLOAD_AFTER_MS = 2000;
const RENEW_EVERY_MS = 15 * 60 * 1000;
const TURNED_OFF = 204;
// A module with one relaxed SIMD instruction. LiteRT chooses its build in the same way.
const RELAXED_SIMD = new Uint8Array([
  0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 15, 1, 13, 0, 65, 1, 253, 15,
  65, 2, 253, 15, 253, 128, 2, 11,
]);

interface PageSetup {
  demonstration?: { still: string | null; figure: { url: string } } | null;
  bundle?: { engine: string };
}

/** The journal stays, for when its patient signs in again. */
export async function forgetPlan(): Promise<void> {
  keepPlan(null);
  await window.caches?.delete(PAGE_CACHE);
}

export function keepReady(user: number): void {
  if (!("serviceWorker" in navigator)) return;
  const renew = async (): Promise<void> => {
    const plan = await renewPlan(user);
    if (!plan) return;
    await new Promise((resolve) => setTimeout(resolve, DOWNLOAD_AFTER_MS));
    await navigator.locks.request(PAGE_CACHE, () => download());
  };
  const attempt = (): void => void renew().catch(console.warn);
  setInterval(() => document.hidden || attempt(), RENEW_EVERY_MS);
  addEventListener("online", attempt);
  attempt();
}

async function renewPlan(user: number): Promise<Plan | undefined> {
  const waiting = new Set(unsent(user).map(({ entry }) => entry.id));
  const arrived = entries(user).filter(
    (one) => !waiting.has(one.id) && !(one.type === "check" && hasUnsentRedFlag()),
  );
  const signal = AbortSignal.timeout(ANSWERED_WITHIN_MS);
  const response = await fetch("/offline/plan/", { signal });
  if (response.status === TURNED_OFF || asksForConsent(response)) {
    for (const { id } of arrived) erase(id);
    await forgetPlan();
  }
  if (response.status !== 200 || response.redirected) return;
  const plan: Plan = await response.json();
  if (plan.user !== user) return;
  keepPlan(plan);
  // A session that the server has not scored yet is still missing from the plan's figures.
  const since = plan.days[0]?.starts_at ?? 0;
  const pending = arrived
    .filter((one) => one.type === "session" && one.at >= since && !plan.counted.includes(one.id))
    .map(({ id }) => id);
  for (const one of arrived) {
    const concerns = one.type === "pain" ? one.sessions : [one.id];
    if (!concerns.some((id) => pending.includes(id))) erase(one.id);
  }
  return plan;
}

/** What needs no camera comes first, because it is a tenth of the size. */
async function download(): Promise<void> {
  const [plan, before] = [keptPlan(), await keptIndex()];
  if (!plan || sealed.aborted) return;
  const store = new Store(await caches.open(PAGE_CACHE), await caches.open(FILE_CACHE));
  const exercises = Object.values(plan.exercises);
  await store.addAll(plan.files);
  for (const [address, version] of Object.entries(plan.today)) {
    await store.add("/translations.js", version);
    await store.addPage(address, version);
  }
  for (const { pages, version } of exercises)
    for (const address of Object.values(pages)) await store.addPage(address, version);
  const tracker = exercises.some(({ pages }) => pages.camera) ? trackerFiles(plan) : undefined;
  const isTrackerKept = Object.entries(tracker ?? {}).every(
    ([address, version]) => before?.versions[address] === version,
  );
  if (!isTrackerKept) await store.commit(false);
  await store.addAll(tracker ?? {});
  await store.commit(Boolean(tracker));
  await store.dropTheRest();
  // Otherwise a browser that is short of space may throw it all away.
  if (matchMedia("(display-mode: standalone)").matches) navigator.storage?.persist?.();
}

function trackerFiles({ camera_files }: Plan): Versions {
  const unused = WebAssembly.validate(RELAXED_SIMD) ? "wasm_compat_internal" : "wasm_internal";
  return Object.fromEntries(Object.entries(camera_files).filter(([at]) => !at.includes(unused)));
}

class Store {
  private readonly versions: Versions = {};
  private readonly engines: Versions = {};

  constructor(
    private readonly pages: Cache,
    private readonly files: Cache,
  ) {}

  /** Each file is kept as it comes, so a download that breaks off carries on from there. */
  async add(address: string, version: string, cache = this.pages): Promise<Response> {
    const key = keyOf(address, version);
    let response = await cache.match(key, { ignoreVary: true });
    if (!response) {
      const signal = AbortSignal.timeout(FETCHED_WITHIN_MS);
      response = await fetch(address, { cache: "no-cache", redirect: "error", signal });
      if (!response.ok) throw new Error(`${address} answered ${response.status}`);
      sealed.throwIfAborted();
      await cache.put(key, response.clone());
    }
    this.versions[address] = version;
    return response;
  }

  async addAll(versions: Versions): Promise<void> {
    for (const [address, version] of Object.entries(versions))
      await this.add(address, version, this.files);
  }

  /** With its figure and its pictures, which it can do without. */
  async addPage(address: string, version: string): Promise<void> {
    const text = await (await this.add(address, version)).text();
    const page = new DOMParser().parseFromString(text, "text/html");
    const setup: PageSetup = JSON.parse(page.getElementById("setup")?.textContent ?? "{}");
    if (setup.bundle) this.engines[address] = setup.bundle.engine;
    const pictures = [...page.images].map((image) => image.getAttribute("src"));
    for (const one of [setup.demonstration?.figure.url, setup.demonstration?.still, ...pictures])
      if (one?.startsWith("/") && !(one in this.versions))
        await this.add(one, "").catch(console.warn);
  }

  commit(hasTracker: boolean): Promise<void> {
    const index: Index = { versions: this.versions, engines: this.engines, hasTracker };
    return this.pages.put(INDEX, new Response(JSON.stringify(index)));
  }

  async dropTheRest(): Promise<void> {
    const keys = Object.entries(this.versions).map((one) => keyOf(...one));
    const wanted = new Set([INDEX, ...keys].map((key) => new URL(key, location.href).href));
    for (const cache of [this.pages, this.files])
      for (const request of await cache.keys())
        if (!wanted.has(request.url)) await cache.delete(request, { ignoreVary: true });
  }
}
