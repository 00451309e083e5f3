import { expect, test, vi } from "vitest";
import { playDemonstration } from "../src/avatar/demonstration";
import type { Demonstration } from "../src/avatar/pose";
import * as graphics from "../src/shared/graphics";

const SCENE = {
  view: { yaw_deg: 20 },
  still: "/still.webp",
  figure: { url: "/body.glb" },
} as Demonstration;

function played(): HTMLElement {
  const host = document.body.appendChild(document.createElement("div"));
  host.innerHTML = '<p id="timer"></p><p id="offline"></p>';
  playDemonstration(host, SCENE, true);
  return host;
}

test("without WebGL, the still picture stays, nothing is downloaded, and the host says why", async () => {
  const fetch = vi.fn();
  vi.stubGlobal("fetch", fetch);
  const host = played();
  await vi.waitFor(() => expect(host.textContent).toContain("WebGL is switched off"));
  expect(host.querySelectorAll("#timer, #offline, img.still.mirrored")).toHaveLength(3);
  expect(fetch).not.toHaveBeenCalled();
});

test("when the model does not arrive, the still picture stays, and the host says so", async () => {
  vi.spyOn(graphics, "graphics").mockReturnValue("hardware");
  vi.spyOn(console, "warn").mockImplementation(() => {});
  vi.stubGlobal("fetch", async () => new Response(null, { status: 502 }));
  const host = played();
  await vi.waitFor(() => expect(host.textContent).toContain("did not load"));
  expect(host.querySelector("img.still")).not.toBeNull();
  expect(host.classList.contains("drawn")).toBe(false);
});
