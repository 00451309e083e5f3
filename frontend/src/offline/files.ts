/** The files kept in the browser's cache storage. None holds personal data. */
export const CACHE = "offline";
export const PAGE = "/offline/";
export const FILES = [
  "page.js",
  "page.css",
  "atkinson-hyperlegible-latin-400-normal.woff2",
  "atkinson-hyperlegible-latin-700-normal.woff2",
].map((name) => `/static/dist/offline/${name}`);

/** The figure's model. Which one was chosen is personal, so signing out deletes this cache. */
export const FIGURE_CACHE = "figure";
export const FIGURE_FOLDER = "/static/dist/figure/";

/** Caddy's answer when it finds no server to ask. The server's own 503 has something to say. */
export function isUndelivered({ status, headers }: Response): boolean {
  return status === 503 && !headers.has("Content-Type");
}

/** Whether a proxy answered, because the clinic's server is away. */
export function isUnreached(answer: Response): boolean {
  return [502, 504].includes(answer.status) || isUndelivered(answer);
}

const PROBE_WITHIN_MS = 10_000;
/** Where the day can be done without the server. */
export const DAY_PROBE_WITHIN_MS = 4000;

export async function isReachable(withinMs = PROBE_WITHIN_MS): Promise<boolean> {
  try {
    const signal = AbortSignal.timeout(withinMs);
    return !isUnreached(await fetch("/healthz", { signal }));
  } catch {
    return false;
  }
}
