// `Source`: where frames come from, such as the webcam or the simulated example.
import type { Pose } from "../avatar/pose";

export interface Source {
  readonly channels: string[];
  /** Reports each frame with the time at which it was captured, as `performance.now()` gives it. */
  start(onFrame: (capturedAt: number, values: number[], pose: Pose) => void): void;
  /** A callback for the face's measures, if the source takes them. */
  onFace?: (capturedAt: number, values: number[]) => void;
  /** A real patient hears the coach. A simulated one has to be told when to move. */
  setMoving?(moving: boolean, side?: string | null): void;
  stop(): void;
}

/** A failure that the patient can do something about. The message says what. */
export class Trouble extends Error {}

/** The patient has withdrawn their consent, so trying again would not help. */
export class Withdrawn extends Trouble {
  constructor() {
    super(gettext("You have withdrawn your consent, so nothing more is recorded or sent."));
  }
}
