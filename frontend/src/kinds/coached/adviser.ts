// Decides when framing advice is spoken: while it is true, never over other words, and ever less often.
import type { Voice } from "../../session/voice";
import { isHolding, type Status } from "../../stream/protocol";
import { adviceText, OUT_OF_POSITION } from "./advice";
import { isDown, type Posture } from "./outline";

const AGAIN_MS = 20_000;
// Getting onto a bed after an operation takes about this long.
const GETTING_DOWN_MS = 45_000;
const LONGEST_GAP_MS = 120_000;
// Time to act on one piece of advice before the next.
const [BETWEEN_MS, BETWEEN_DOWN_MS] = [3000, 10_000];
// The coach has no advice in its first moment either, even if nobody is there.
const CLEAR_S = 1;
// Nothing can be done about these without getting up.
const REMARKS = /far_limb_hidden|end_on|step_closer|limit_/;
// Somebody who carries on in spite of these is not nagged.
const PREFERENCES = /turn|face_camera|closer|middle|lie_on|too_close|ward$/;

export class Adviser {
  private readonly given = new Map<string, { at: number; times: number }>();
  private clearSince = Infinity;
  private lastAt = -Infinity;
  /** They have been asked for something, and have yet to hear that it worked. */
  private isOwed = false;

  constructor(
    private readonly voice: Voice,
    private readonly posture: Posture,
  ) {}

  /** They have just been told to get into position, and are on their way. */
  allowTime(): void {
    this.isOwed = true;
    if (!isDown(this.posture)) return;
    const at = performance.now();
    for (const advice of ["nobody", ...OUT_OF_POSITION]) this.given.set(advice, { at, times: 1 });
  }

  /** They have just been told how to turn over. */
  allowTurning(): void {
    const at = performance.now();
    for (const advice of ["lie_on_left", "lie_on_right"]) this.given.set(advice, { at, times: 1 });
  }

  watch(status: Pick<Status, "advice" | "phase" | "t_s" | "hold">): void {
    const { advice, phase, t_s } = status;
    if (t_s === null || !["setup", "active"].includes(phase)) return;
    this.clearSince = advice ? Infinity : Math.min(this.clearSince, t_s);
    // During a hold they must not shift, and its clock speaks of a lost view itself.
    if (!this.voice.isFree || isHolding(status)) return;
    if (t_s - this.clearSince >= CLEAR_S) this.confirm(phase === "setup");
    else if (advice && this.isDue(advice, phase === "setup")) {
      this.lastAt = performance.now();
      const times = (this.given.get(advice)?.times ?? 0) + 1;
      this.given.set(advice, { at: this.lastAt, times });
      this.isOwed = !this.isRemark(advice) && !/sensor|practise|still|course|sit_/.test(advice);
      this.voice.sayNext(adviceText(advice, this.posture));
    }
  }

  /** What to say of the view as the countdown begins. */
  conclude({ advice }: Status): string {
    const [wasOwed, isNew] = [this.isOwed, advice && !this.given.has(advice)];
    this.isOwed = false;
    if (!advice) return wasOwed ? gettext("I can see you now.") : "";
    if (isNew && advice.startsWith("limit_")) {
      this.given.set(advice, { at: performance.now(), times: 1 });
      return adviceText(advice, this.posture);
    }
    return wasOwed ? gettext("We can start like this.") : "";
  }

  private confirm(isSettling: boolean): void {
    if (!this.isOwed) return;
    this.isOwed = false;
    const words = isSettling
      ? gettext("I can see you now. Stay there.")
      : gettext("I can see you now.");
    this.voice.sayNext(words);
  }

  private isRemark(advice: string): boolean {
    return advice === "limit_estimated" || (isDown(this.posture) && REMARKS.test(advice));
  }

  private isDue(advice: string, isSettling: boolean): boolean {
    const [now, last, down] = [performance.now(), this.given.get(advice), isDown(this.posture)];
    if (now - this.lastAt < (down ? BETWEEN_DOWN_MS : BETWEEN_MS)) return false;
    if (!last) return true;
    if (this.isRemark(advice) || (!isSettling && PREFERENCES.test(advice))) return false;
    const isSlow = down && (advice === "nobody" || OUT_OF_POSITION.includes(advice));
    const gap = (isSlow ? GETTING_DOWN_MS : AGAIN_MS) * last.times;
    return now - last.at > Math.min(gap, LONGEST_GAP_MS);
  }
}
