import { byId } from "../shared/dom";
import type { Run } from "./run";

/** Pause, stop with a reason, and ending a rest early. */
export function wireControls(run: Run): void {
  const paused = byId<HTMLDialogElement>("paused");
  const stopping = byId<HTMLDialogElement>("stopping");
  const open = (dialog: HTMLDialogElement): void => {
    if (byId("live").hidden || paused.open || stopping.open) return;
    run.pause();
    dialog.returnValue = "";
    dialog.showModal();
  };
  byId("pause").addEventListener("click", () => open(paused));
  byId("stop").addEventListener("click", () => open(stopping));
  byId("end-rest").addEventListener("click", () => run.endRest());
  paused.addEventListener("close", () => (paused.returnValue ? open(stopping) : run.resume()));
  stopping.addEventListener("close", () =>
    stopping.returnValue ? run.end(stopping.returnValue) : run.resume(),
  );
  // A hidden page gets no pictures from the camera.
  document.addEventListener("visibilitychange", () =>
    document.hidden ? open(paused) : stayAwake(),
  );
  stayAwake();
}

/** Nobody touches the screen while exercising, so it would dim. */
function stayAwake(): void {
  navigator.wakeLock?.request().catch(() => {});
}
