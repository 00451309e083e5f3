// Pauses an exercise when the patient steps out of view.
import type { Run } from "../../session/run";
import { isHolding, PAUSE, type Status } from "../../stream/protocol";
import { isLying, type Posture } from "./outline";

// On top of the moment that the coach waits before it says that nobody is there. The tracker often
// loses somebody who is lying down, and they cannot have left so soon.
const [AWAY_S, AWAY_LYING_S] = [1, 5];

export class Absence {
  private unseenSince = Infinity;

  constructor(private readonly posture: Posture) {}

  /** Returns whether they are away. */
  watch(status: Status, run: Run<Status>): boolean {
    const { phase, advice, t_s } = status;
    if (t_s === null || !run.isFresh(t_s)) return false;
    // A pause would throw away the time held so far. The coach decides when a hold is lost.
    const isUnseen = phase === "active" && advice === "nobody" && !isHolding(status);
    this.unseenSince = isUnseen ? Math.min(this.unseenSince, t_s) : Infinity;
    if (t_s - this.unseenSince < (isLying(this.posture) ? AWAY_LYING_S : AWAY_S)) return false;
    // After a pause, however brief, the coach waits for the patient to be in place, and counts down.
    run.signal(PAUSE);
    return true;
  }
}
