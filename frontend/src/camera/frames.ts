// Gives a playing video's frames to a tracker, one at a time.
import { Trouble } from "../session/source";

// For a browser that does not announce frames.
const POLLED_MS = 33;

/**
 * `work` gets the time at which the frame was shown. When it is done, it gets the newest frame at
 * once: waiting for the next would turn 25 a second into 15. It stops at `stop`, or when it fails.
 */
export function eachFrame(
  video: HTMLVideoElement,
  stop: AbortSignal,
  work: (capturedAt: number) => Promise<void>,
  onTrouble: (trouble: Trouble) => void,
): void {
  let [shownAt, takenAt, isBusy] = [0, 0, false];
  const take = (): void => {
    isBusy = !stop.aborted && shownAt > takenAt;
    if (!isBusy) return;
    takenAt = shownAt;
    work(takenAt).then(take, (error) => {
      if (stop.aborted) return;
      console.warn(error);
      onTrouble(trackerStopped());
    });
  };
  const shown = (): void => {
    if (stop.aborted) return;
    shownAt = performance.now();
    wait();
    if (!isBusy) take();
  };
  const wait = (): void => {
    if (video.requestVideoFrameCallback) video.requestVideoFrameCallback(shown);
    else setTimeout(shown, POLLED_MS);
  };
  wait();
}

function trackerStopped(): Trouble {
  return new Trouble(
    gettext(
      "The movement tracker stopped. Close other tabs and apps, and try again. What you have done so far is saved.",
    ),
  );
}

export function cameraStopped(): Trouble {
  return new Trouble(
    gettext(
      "The camera stopped. Check that it is plugged in, and try again. What you have done so far is saved.",
    ),
  );
}
