// A session's buttons: pause, “that hurts”, and stop with a reason.
import { byId } from "../shared/dom";
import { stayAwake } from "../shared/wake-lock";

/** What the buttons act on. While it `outlastsHiding`, hiding the page does not pause it. */
export interface Controls {
  pause(): void;
  resume(): void;
  hurts(): void;
  end(reason: string): void;
  outlastsHiding?(): boolean;
}

/** Somebody who cannot reach the screen carries on as soon as a call or an alarm has left it. */
export function resumeWhenShown(): void {
  const paused = byId<HTMLDialogElement>("paused");
  let isOurs = false;
  document.addEventListener(
    "visibilitychange",
    () => {
      if (document.hidden) isOurs = !document.querySelector("dialog[open]");
      else if (isOurs && paused.open) paused.close("");
    },
    { capture: true },
  );
}

/** While nobody watches over the patient, Stop is the main button. */
export function offerToStop(isOffered: boolean): void {
  byId("stop").classList.toggle("btn-primary", isOffered);
}

/** Pause, “that hurts”, and stop with a reason. Returns a way to pause. */
export function wireControls(run: Controls, onResume?: () => void): () => void {
  const paused = byId<HTMLDialogElement>("paused");
  const stopping = byId<HTMLDialogElement>("stopping");
  const hurting = byId<HTMLDialogElement>("hurting");
  const live = byId("live");
  // The guide may have taken over the page, with controls of its own.
  const isFree = (): boolean =>
    live.isConnected && !live.hidden && !document.querySelector("dialog[open]");
  const open = (dialog: HTMLDialogElement): void => {
    if (!isFree()) return;
    if (dialog === hurting) run.hurts();
    else run.pause();
    dialog.returnValue = "";
    dialog.showModal();
  };
  byId("pause").addEventListener("click", () => open(paused));
  byId("stop").addEventListener("click", () => open(stopping));
  for (const dialog of [paused, stopping, hurting]) {
    dialog.addEventListener("close", () => {
      const choice = dialog.returnValue;
      if (choice === "hurts") open(hurting);
      else if (choice === "stop") open(stopping);
      else if (choice) run.end(choice);
      else {
        run.resume();
        onResume?.();
      }
    });
  }
  byId("hurts").addEventListener("click", () => open(hurting));
  // Wherever the focus is: somebody in pain does not look for it first.
  document.addEventListener("keydown", (event) => {
    const asking = [paused, stopping].find((dialog) => dialog.open);
    const onAnAnswer = (event.target as Element).matches("dialog button");
    if (event.key !== " " || onAnAnswer || !(asking || isFree())) return;
    event.preventDefault();
    if (event.repeat) return;
    if (asking) asking.close("hurts");
    else open(hurting);
  });
  // A hidden page gets no pictures from the camera.
  document.addEventListener("visibilitychange", () => {
    if (document.hidden && !run.outlastsHiding?.()) open(paused);
  });
  stayAwake();
  return () => open(paused);
}
