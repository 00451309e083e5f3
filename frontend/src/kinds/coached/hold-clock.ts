// Speaks the coach's clock of a hold. It keeps no time itself, so what is heard is what is counted.
import type { Voice } from "../../session/voice";
import type { Hold, Status } from "../../stream/protocol";
import type { Outline } from "./outline";
import { joined, timeText, toGoText } from "./prompts";

// Up to this length every second is spoken. A longer hold has milestones, and then its last seconds.
const [SHORT_S, LAST_S] = [10, 5];
// A milestone that has to wait longer than this for a cue to end is left out.
const LATEST_S = 2;
const ROUNDED_S = 0.1;
const BREATHE_FROM_S = 15;
// The tracker drops out for less than this all the time.
const STOPPED_MS = 1500;
const RELEASE_AGAIN_MS = 8000;
const AGAIN_AFTER_MS = 4000;
// The alarm has said it first. Each further reminder waits twice as long.
const EASE_AFTER_MS = 6000;
// For a device with no voice.
const [START_HZ, END_HZ] = [660, 440];

/** The seconds to go at which a long hold speaks: often enough that no silence seems the end. */
function milestones(seconds: number): number[] {
  const every = seconds <= 40 ? 10 : seconds <= 90 ? 15 : seconds <= 180 ? 30 : 60;
  const regular = Array.from({ length: Math.ceil(seconds / every) }, (_, k) => every * (k + 1));
  return [...new Set([...regular, 30, 10])].filter((left) => left <= seconds - LAST_S);
}

export function secondsLeft({ seconds, held_s }: Hold): number {
  return Math.max(0, Math.ceil(seconds - held_s - 1e-6));
}

export class HoldClock {
  private state: Hold["state"] | undefined;
  private since = 0;
  private seconds = 0;
  private spokenLeft = Infinity;
  /** Whether what this state says after a while has been said. */
  private hasRemarked = false;
  /** Set while a hold is past a safe limit. */
  private easing: { since: number; afterMs: number } | undefined;
  private hasPassedLimit = false;

  constructor(
    private readonly voice: Voice,
    private readonly outline: Outline,
    private readonly show: (text: string, tone: string) => void,
  ) {}

  watch({ hold, advice, phase, is_past_limit }: Status): void {
    const [before, hadRemarked] = [this.state, this.hasRemarked];
    this.state = phase === "active" ? hold?.state : undefined;
    const isUnderWay = this.state === "holding" || this.state === "stopped";
    const [wasPast, isPast] = [Boolean(this.easing), isUnderWay && Boolean(is_past_limit)];
    this.hasPassedLimit = isUnderWay && (this.hasPassedLimit || isPast);
    if (!isPast) this.easing = undefined;
    if (!hold || !this.state) return;
    this.seconds = hold.seconds;
    if (isPast) this.easeBack();
    else if (this.state !== before || wasPast) {
      [this.since, this.hasRemarked] = [performance.now(), false];
      this.enter(hold, wasPast ? "waiting" : before, hadRemarked);
    } else if (this.state === "holding") this.count(hold);
    else if (!this.hasRemarked && this.voice.isFree) this.remark(advice);
  }

  /** In place of “Hold” and the count, which would keep them there. */
  private easeBack(): void {
    const [now, text] = [
      performance.now(),
      gettext("Ease back, until you are within your safe limit."),
    ];
    if (!this.easing) this.show(text, "fix");
    this.easing ??= { since: now, afterMs: EASE_AFTER_MS };
    if (now - this.easing.since < this.easing.afterMs || !this.voice.isFree) return;
    this.easing = { since: now, afterMs: 2 * this.easing.afterMs };
    this.voice.sayNext(text);
  }

  /** A set's last hold is followed by no status of its own, and they must be let go before its cue. */
  counted(held_s: number): void {
    const isRunning = this.state === "holding" || this.state === "stopped";
    if (!isRunning || held_s < this.seconds - ROUNDED_S) return;
    [this.state, this.since, this.hasRemarked] = ["release", performance.now(), false];
    this.release();
  }

  private release(): void {
    this.voice.chime(END_HZ, 0.4);
    this.show(this.releaseText(), "good");
    this.voice.say(this.releaseText());
  }

  private enter(hold: Hold, before: Hold["state"] | undefined, hadRemarked: boolean): void {
    if (hold.state === "release") this.release();
    else if (hold.state === "holding" && before !== "stopped") this.begin(hold);
    else if (hold.state === "holding" && hadRemarked) {
      this.spokenLeft = secondsLeft(hold);
      this.show(this.holdText(), "good");
      this.voice.say(joined(gettext("The clock is running again."), toGoText(this.spokenLeft)));
    } else if (hold.state === "waiting") {
      // The first time, “Begin” has just been said.
      this.hasRemarked = !before || this.outline.form === "repetitions";
    }
  }

  private begin(hold: Hold): void {
    this.spokenLeft = secondsLeft(hold);
    this.voice.chime(START_HZ);
    this.show(this.holdText(), "good");
    if (hold.seconds <= SHORT_S) {
      this.voice.say(this.holdText());
      return;
    }
    const breathe = hold.seconds >= BREATHE_FROM_S && gettext("Keep breathing.");
    // After a pause, the clock goes on from where it was.
    const time =
      hold.held_s > LAST_S ? toGoText(this.spokenLeft) : `${timeText(Math.round(hold.seconds))}.`;
    this.voice.say(joined(this.holdText(), time, breathe));
  }

  private count(hold: Hold): void {
    const left = secondsLeft(hold);
    if (!left || left >= this.spokenLeft) return;
    if (hold.seconds <= SHORT_S || left <= LAST_S) {
      // One that cannot be said as it begins would run into the next.
      this.spokenLeft = left;
      this.voice.tick(String(left));
      return;
    }
    const isDue = (one: number): boolean =>
      one < this.spokenLeft && one >= left && one - left < LATEST_S;
    const due = milestones(hold.seconds).find(isDue);
    if (due && this.voice.isFree) {
      this.spokenLeft = left;
      this.voice.sayNext(toGoText(due));
    }
  }

  private remark(advice: string | null): void {
    const waited = performance.now() - this.since;
    if (this.state === "stopped" && waited >= STOPPED_MS)
      this.tell(this.stoppedText(advice), "fix");
    if (this.state === "release" && waited >= RELEASE_AGAIN_MS)
      this.tell(gettext("The time is up. You can rest now."), "good");
    if (this.state === "waiting" && waited >= AGAIN_AFTER_MS && !advice?.match(/nobody|_down/))
      this.tell(gettext("When you are ready, do it again."), "plain");
  }

  private tell(text: string, tone: string): void {
    this.hasRemarked = true;
    this.show(text, tone);
    this.voice.sayNext(text);
  }

  private holdText(): string {
    const { form } = this.outline;
    if (form === "balance") return gettext("Stay steady.");
    return form === "stretch" ? gettext("Stay there, gently.") : gettext("Hold.");
  }

  private releaseText(): string {
    if (this.outline.form === "balance") return gettext("Take hold of your support, and rest.");
    return this.outline.returns_slowly ? gettext("And slowly back.") : gettext("And relax.");
  }

  /** Nobody is kept in a hold for the camera's sake, or sent back into a stretch or to a limit. */
  private stoppedText(advice: string | null): string {
    if (advice?.match(/nobody|someone|hidden|covered|too_close|ward$|step_back/))
      return gettext("I have lost sight of you, so the clock has stopped. Rest if you need to.");
    if (this.hasPassedLimit || this.outline.form === "stretch" || this.outline.form === "balance")
      return gettext("The clock has stopped. Rest if you need to.");
    return gettext("The clock has stopped. Go back into position if you can.");
  }
}
