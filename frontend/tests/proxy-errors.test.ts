import { beforeEach, expect, test, vi } from "vitest";
import { isReachable } from "../src/offline/files";

const CADDY = () => new Response(null, { status: 503 });
const OWN = () => new Response("Advice", { status: 503, headers: { "Content-Type": "text/html" } });
const HERE = `${location.origin}/today/`;
let onFetch: (event: object) => void;

beforeEach(async () => {
  const page = {
    url: HERE,
    postMessage: (_: string, [port]: MessagePort[]) => port?.postMessage(1),
  };
  vi.stubGlobal("self", {
    addEventListener(name: string, listener: typeof onFetch) {
      if (name === "fetch") onFetch = listener;
    },
    clients: { matchAll: async () => [page] },
  });
  vi.stubGlobal("caches", { match: async () => new Response("The offline page") });
  vi.resetModules();
  await import("../src/offline/service-worker");
});

function navigate(method: string, answer: () => Response): Promise<Response> {
  vi.stubGlobal("fetch", async () => answer());
  const headers = new Headers({ "Content-Type": "application/x-www-form-urlencoded" });
  const url = `${location.origin}/messages/`;
  const request = { url, referrer: HERE, mode: "navigate", method, headers };
  return new Promise((respondWith) => onFetch({ request, respondWith }));
}

test.each([502, 503, 504])("a proxy's %i shows the offline page, which waits", async (status) => {
  const shown = await navigate("GET", () => new Response(null, { status }));
  expect(await shown.text()).toBe("The offline page");
  expect(await isReachable()).toBe(false);
});

test("a form that the proxy could not deliver stays on the screen", async () => {
  expect((await navigate("POST", CADDY)).status).toBe(204);
});

test.each(["GET", "POST"])("the server's own 503 to a %s is shown", async (method) => {
  expect(await (await navigate(method, OWN)).text()).toBe("Advice");
  expect(await isReachable()).toBe(true);
});
