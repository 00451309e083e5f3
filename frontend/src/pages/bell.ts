// Rings on a patient's pages when their therapist starts a video call.
import { byId, csrfToken } from "../shared/dom";
import { ignoreSilentSwitch, Tones } from "../shared/sound";
import { socketTo } from "../stream/addresses";
import { rememberJoined } from "../visit/joined";

interface Ring {
  type: "ring";
  visit: number;
  caller: string;
  answer_url: string;
  decline_url: string;
}

// A page that is only passed through opens no socket.
const SETTLE_MS = 1000;
const [SHORTEST_RETRY_MS, LONGEST_RETRY_MS] = [2000, 30_000];
// A therapist who is waiting rings every two seconds.
const RING_LASTS_MS = 6000;
const MOST_CHIMES = 20;

let retryMs = SHORTEST_RETRY_MS;
let banner: HTMLElement | undefined;
let timer = 0;
let chimes = 0;
let declinedAt = -Infinity;
const tones = new Tones();

/** Somebody who is exercising must not be startled, or hurried to the screen. */
function isExercising(): boolean {
  return Boolean(document.querySelector("#live:not([hidden])"));
}

function isInACall(): boolean {
  return Boolean(document.querySelector("#room:not([hidden])"));
}

function show(ring: Ring): void {
  if (isInACall() || performance.now() - declinedAt < RING_LASTS_MS) {
    hide();
    return;
  }
  banner ??= drawn(ring);
  // Pausing opens a dialog, behind which nothing can be pressed.
  const host = document.querySelector("dialog[open]") ?? byId("main");
  if (banner.parentElement !== host) host.prepend(banner);
  const later = banner.querySelector("[data-later]") as HTMLElement;
  later.hidden = !isExercising();
  if (later.hidden && MOST_CHIMES > chimes++) chime();
  clearTimeout(timer);
  timer = window.setTimeout(hide, RING_LASTS_MS);
}

function drawn(ring: Ring): HTMLElement {
  const model = byId<HTMLTemplateElement>("bell").content.firstElementChild as HTMLElement;
  const made = model.cloneNode(true) as HTMLElement;
  const part = (name: string): HTMLElement => made.querySelector(`[data-${name}]`) as HTMLElement;
  part("caller").textContent = interpolate(gettext("%s is calling you."), [ring.caller]);
  part("answer").setAttribute("href", ring.answer_url);
  part("answer").addEventListener("click", () => rememberJoined(ring.visit));
  part("decline").addEventListener("click", () => {
    declinedAt = performance.now();
    hide();
    // If this is lost, it rings again.
    const headers = { "X-CSRFToken": csrfToken() };
    fetch(ring.decline_url, { method: "POST", headers }).catch(console.warn);
  });
  return made;
}

function hide(): void {
  banner?.remove();
  [banner, chimes] = [undefined, 0];
}

/** Browsers keep a page silent until it has been touched. */
function chime(): void {
  ignoreSilentSwitch();
  for (const [k, hertz] of [660, 880].entries()) tones.play(hertz, 0.6, 0.2, 0.3 * k);
}

function listen(): void {
  const socket = socketTo("/ws/visits/bell/");
  socket.onmessage = ({ data }): void => {
    const message: Ring | { type: "ready" } | { type: "error"; code: string } = JSON.parse(data);
    if (message.type === "ring") show(message);
    else if (message.type === "ready") retryMs = SHORTEST_RETRY_MS;
    else if (message.code !== "not_stored") socket.onclose = null;
  };
  socket.onclose = (): void => {
    setTimeout(listen, retryMs * (0.5 + Math.random()));
    retryMs = Math.min(2 * retryMs, LONGEST_RETRY_MS);
  };
}

setTimeout(listen, SETTLE_MS);
