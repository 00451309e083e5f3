// Leaves nobody stuck with a camera that cannot follow them: the guide takes over, or is offered.
import type { Voice } from "../../session/voice";
import { byId } from "../../shared/dom";
import type { Status } from "../../stream/protocol";
import { OUT_OF_POSITION } from "./advice";
import { isDown, type Outline } from "./outline";

// Of time in which the coach has nothing to count.
const [WARN_S, TAKE_OVER_S] = [120, 150];
// Somebody who is seen on the edge of the bed is slow rather than stuck, so time runs slower.
const GETTING_DOWN = 1 / 3;
// Replies further apart than this mean a lost connection or a frozen page.
const LONGEST_STEP_S = 1;

export class Fallback {
  private stuckS = 0;
  private lastT = Infinity;
  private mark = "";
  private hasWarned = false;
  private hasBegun = false;
  private hasLeft = false;

  constructor(
    private readonly voice: Voice,
    private readonly outline: Outline,
    private readonly takeOver: () => void,
  ) {}

  /** Whether the guide may start unasked, because asking would mean getting up. */
  get isAutomatic(): boolean {
    return isDown(this.outline.posture) && Boolean(this.outline.guide_url);
  }

  watch({ phase, advice, t_s, set, count, side, hold }: Status): void {
    if (t_s === null) return;
    const passedS = Math.min(Math.max(t_s - this.lastT, 0), LONGEST_STEP_S);
    this.lastT = t_s;
    const isUp = OUT_OF_POSITION.includes(advice ?? "");
    this.hasBegun ||= phase === "active";
    // Somebody who got up and went out must not come back to an exercise that ran without them.
    if (advice !== "nobody" && phase !== "paused") this.hasLeft = this.hasBegun && isUp;
    const mark = String([this.hasBegun, set, count, side]);
    if (mark !== this.mark || hold?.state === "holding" || this.hasLeft) this.reset();
    else if (phase === "setup" || phase === "active")
      this.stuckS += isUp ? GETTING_DOWN * passedS : passedS;
    this.mark = mark;
    if (this.stuckS >= WARN_S && !this.hasWarned) this.warn();
    else if (this.stuckS >= TAKE_OVER_S && this.isAutomatic) this.takeOver();
  }

  private reset(): void {
    [this.stuckS, this.hasWarned] = [0, false];
    byId("stuck").hidden = true;
  }

  private warn(): void {
    if (!this.voice.isFree) return;
    [this.stuckS, this.hasWarned] = [WARN_S, true];
    byId("stuck").hidden = !this.outline.guide_url;
    this.voice.sayNext(this.warning());
  }

  private warning(): string {
    if (this.isAutomatic)
      return gettext(
        "I cannot follow you well from here. You need not get up. In a moment I will lead you by voice, without the camera.",
      );
    if (this.outline.guide_url)
      return gettext(
        "I cannot follow you well from here. On the screen, you can choose to go on without the camera.",
      );
    return gettext(
      "I cannot follow you well from here. Move the phone when you can, or stop for now. What you have done is kept.",
    );
  }
}
