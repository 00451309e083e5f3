// Plays an exercise's demonstration on the figure.
import { prefersStillness } from "../shared/dom";
import { animate } from "./animation";
import { loadFigure, showStill } from "./loading";
import { type Demonstration, facesViewer, sceneFor } from "./pose";
import type { Stage } from "./stage";
import { momentAt, positionLed, secondsToTop } from "./timeline";

/** A `movement` sets the pose: 0 at rest, 1 furthest, and 2 back again. */
export type Follow = () => { movement?: number; side?: string } | undefined;

/**
 * Loops the movement in `host`, whose button pauses it. Returns how to stop for good.
 * A figure that the patient is `toCopy` is shown as in a mirror.
 */
export function playDemonstration(
  host: HTMLElement,
  data: Demonstration,
  toCopy: boolean,
  follow?: Follow,
): () => void {
  const stopped = new AbortController();
  const mirrored = toCopy && facesViewer(data);
  showStill(host, data, mirrored);
  loadFigure(host, data, async (model) => {
    const { Stage } = await import("./stage");
    const stage = await Stage.open(host, data, await model, mirrored);
    if (stopped.signal.aborted) stage.close();
    else play(host, data, stage, stopped.signal, follow);
  });
  return () => stopped.abort();
}

function play(
  host: HTMLElement,
  data: Demonstration,
  stage: Stage,
  signal: AbortSignal,
  follow?: Follow,
): void {
  const button = host.querySelector("button");
  const tag = holdTag(data);
  host.append(tag);
  let paused = prefersStillness();
  // It carries on from the pose of the still picture.
  let seconds = secondsToTop(data);
  let shown = data.top;
  stage.demonstrate(shown);
  button?.setAttribute("aria-pressed", String(paused));
  const toggle = (): void => {
    paused = !paused;
    button?.setAttribute("aria-pressed", String(paused));
  };
  button?.addEventListener("click", toggle, { signal });
  const stop = animate((elapsed) => {
    if (paused) return;
    seconds += elapsed;
    const { movement, side } = follow?.() ?? {};
    const scene = sceneFor(data, side);
    const moment = momentAt(scene, seconds);
    const position = movement === undefined ? moment.position : positionLed(scene, movement, side);
    tag.hidden = movement !== undefined || !moment.isHeld;
    if (stage.change(scene) || position !== shown) stage.demonstrate(position);
    shown = position;
  });
  signal.addEventListener("abort", () => {
    stop();
    tag.remove();
    stage.close();
  });
}

function holdTag({ hold }: Demonstration): HTMLElement {
  const seconds = Math.round(hold?.seconds ?? 0);
  const words = ngettext("Hold for %s second", "Hold for %s seconds", seconds);
  return Object.assign(document.createElement("span"), {
    className: "tag hold-tag",
    textContent: interpolate(words, [seconds]),
    hidden: !hold,
  });
}
