// Shows and speaks the count, cues and alarms from the server. It counts nothing itself.
import type { Voice } from "../../session/voice";
import { byId, clock, setText } from "../../shared/dom";
import {
  type CoachEvent,
  isHolding,
  isResting,
  type Status,
  type Verdict,
} from "../../stream/protocol";
import { adviceText } from "./advice";
import { Adviser } from "./adviser";
import type { Garden } from "./garden";
import { secondsLeft } from "./hold-clock";
import { isLying, type Outline } from "./outline";
import { isPhoneUpright } from "./placing";
import { joined, promptText } from "./prompts";

const ALARM_MS = 5000;
const CUE_MS = 2500;
// In characters. A longer text is set smaller, to leave room for the picture.
const LONG_CUE = 60;

function toneOf(verdict: Verdict): string {
  if (verdict === null) return "unjudged";
  return verdict ? "good" : "fix";
}

export class Display {
  /** The day's repetitions that were made in earlier sessions. The count goes on from them. */
  doneBefore = 0;
  readonly adviser: Adviser;
  private readonly root = byId("live");
  private readonly dots = [...byId("dots").children] as HTMLElement[];
  private verdicts: Verdict[] = [];
  private status: Status | undefined;
  private cueAt = -Infinity;
  private alarmAt = -Infinity;
  private lastAlarmT = -Infinity;
  private hinted = "";
  private hasBegun = false;

  constructor(
    private readonly garden: Garden,
    private readonly voice: Voice,
    private readonly outline: Outline,
  ) {
    this.adviser = new Adviser(voice, outline.posture);
  }

  restore(verdicts: Verdict[]): void {
    // The server may not have stored the last cue's frames yet; they are about to be sent again.
    if (verdicts.length >= this.verdicts.length) this.verdicts = verdicts;
  }

  /** A backlog updates the count, but its cues are for movements that are long over. */
  event(event: CoachEvent, fresh: boolean): void {
    if (event.kind === "repetition") {
      if (event.number <= this.verdicts.length) return;
      this.verdicts[event.number - 1] = event.ok;
      // A cue that was just given, while they moved, is not spoken twice.
      const words = event.text === this.hinted ? "" : event.text;
      this.hinted = "";
      if (!fresh) return;
      this.cueAt = performance.now();
      this.garden.mark(event.fault);
      const inSet = ((this.doneBefore + event.number - 1) % this.dots.length) + 1;
      this.cue(event.text, event.fault ? "fix" : toneOf(event.ok));
      this.sayCount(inSet, words);
    } else if (event.kind === "prompt") {
      if (!fresh || performance.now() - this.alarmAt < ALARM_MS) return;
      this.cueAt = performance.now();
      this.cue(event.text, "plain");
      this.voice.sayNext(event.text);
    } else if (event.kind === "hint") {
      if (!fresh || performance.now() - this.alarmAt < ALARM_MS) return;
      this.hinted = event.text;
      this.cueAt = performance.now();
      this.garden.mark(event.fault);
      this.cue(event.text, "fix");
      this.voice.say(event.text);
    } else if (event.kind === "alarm" && fresh && event.t_s > this.lastAlarmT) {
      this.lastAlarmT = event.t_s;
      this.alarmAt = performance.now();
      this.garden.mark(event.fault);
      this.withdrawPraise();
      setText(byId("alarm-text"), event.text);
      byId("alarm").hidden = false;
      this.voice.chime(220, 0.7);
      this.voice.say(event.text, true);
    }
  }

  update(status: Status): void {
    const before = this.status;
    this.status = status;
    this.root.dataset.phase = status.phase;
    if (performance.now() - this.alarmAt > ALARM_MS) byId("alarm").hidden = true;
    this.showCount(status);
    this.showHold(status);
    this.hasBegun ||= status.phase === "countdown";
    // A stretch has no goal to reach, and a hold's clock has chimes of its own.
    const reached = status.progress >= 1 && this.outline.form !== "stretch";
    // The chime says “that is right”, which would contradict a cue given on the way.
    if (reached && before && before.progress < 1 && !this.hinted && !status.hold)
      this.voice.chime(880);
    this.garden.setReached(reached);
    this.garden.setSide(status.side ?? null);
    if (status.phase !== "setup" || status.t_s === null) return;
    const advice = this.adviceIn(status);
    // The opening words say all that somebody on the way to the bed needs.
    const isOnTheWay = !this.hasBegun && advice === "nobody" && isLying(this.outline.posture);
    const text = promptText({ ...status, advice }, this.outline.posture);
    this.cue(isOnTheWay ? this.outline.opening : text, "plain");
  }

  /** A timed test has no verdicts, so its presenter says what to show and speak. */
  showFigures(phase: Status["phase"], count: number, countdown: number): void {
    this.root.dataset.phase = phase;
    if (performance.now() - this.alarmAt > ALARM_MS) byId("alarm").hidden = true;
    setText(byId("count"), String(count));
    setText(byId("timer"), countdown ? String(countdown) : "");
    this.garden.growTo(count);
  }

  tell(text: string, aloud: boolean): void {
    this.cue(text, "plain");
    if (aloud) this.say(text);
  }

  say(text: string): void {
    this.voice.say(text);
  }

  /** With a tone too, for a device that has no voice. */
  signal(text: string, tone: string, hertz: number): void {
    this.cue(text, tone);
    this.voice.chime(hertz, 0.6);
    this.say(text);
  }

  callOff(): void {
    const text = gettext("Please stop here, and come to the screen.");
    this.cue(text, "fix");
    this.voice.say(text, true);
  }

  soothe(): void {
    this.hinted = "";
    this.withdrawPraise();
    this.voice.say(gettext("Stop, and rest a moment."), true);
  }

  showSilence(isSilent: boolean): void {
    const banner = byId("silent");
    const text = gettext("I cannot hear your sensor. Please wait.");
    if (isSilent && banner.hidden) {
      this.cue(text, "fix");
      this.askToWait(text);
    } else if (!isSilent && !banner.hidden && byId("cue-text").textContent === text)
      this.cue("", "plain");
    banner.hidden = !isSilent;
  }

  warnOffline(): void {
    this.withdrawPraise();
    this.askToWait(gettext("The connection is lost. Please wait."));
  }

  /** No clock will now end a hold, and they must not wait in it. */
  private askToWait(text: string): void {
    const isHeld = this.status?.phase === "active" && isHolding(this.status);
    const rest =
      this.outline.form === "balance"
        ? gettext("Take hold of your support, and rest.")
        : gettext("Stop, and rest a moment.");
    this.voice.say(joined(isHeld && rest, text), true);
  }

  /** False if no cue has just been given. */
  appendToCue(text: string): boolean {
    if (performance.now() - this.cueAt >= CUE_MS) return false;
    this.cue(`${byId("cue-text").textContent} ${text}`, byId("cue").dataset.tone ?? "plain");
    return true;
  }

  forgetCue(): void {
    this.hinted = "";
    this.garden.mark(null);
  }

  advise(status: Status): void {
    const advice = this.adviceIn(status);
    setText(byId("advice-text"), advice ? adviceText(advice, this.outline.posture) : "");
    byId("advice").hidden = !advice || status.phase === "setup";
    if (performance.now() - this.cueAt < CUE_MS) return;
    if (advice && !isHolding(status)) this.withdrawPraise();
    this.adviser.watch({ ...status, advice });
  }

  cue(text: string, tone: string): void {
    setText(byId("cue-text"), text);
    byId("cue").dataset.tone = tone;
    byId("cue").toggleAttribute("data-long", text.length > LONG_CUE);
  }

  /** Beside a warning, or once that has gone, it would seem to be about what they are doing now. */
  private withdrawPraise(): void {
    if (byId("cue").dataset.tone === "good") this.cue("", "plain");
  }

  /** Only the page knows how the phone is turned. Once they lie in view, it no longer matters. */
  private adviceIn({ advice, phase }: Status): string | null {
    const isAiming = phase === "setup" && ["nobody", "lie_down"].includes(advice ?? "");
    return isAiming && isLying(this.outline.posture) && isPhoneUpright() ? "turn_phone" : advice;
  }

  private sayCount(count: number, words: string): void {
    const { hold, pace } = this.status ?? {};
    if (!hold && !pace) {
      this.voice.say(`${count}. ${words}`.trim());
      return;
    }
    // A bare number would be taken for one of the seconds, and “And relax” must be heard out.
    const said = joined(
      this.dots.length > 1 && interpolate(gettext("That is %s."), [count]),
      words,
    );
    if (hold) this.voice.sayNext(said);
    else this.voice.say(said);
  }

  private showHold(status: Status): void {
    const { hold, side } = status;
    setText(byId("side"), (side && this.outline.sides[side]?.label) || "");
    this.root.dataset.hold = hold?.state ?? "";
    const isHeld = this.outline.form !== "repetitions";
    this.root.classList.toggle("has-ring", isHolding(status) || (isHeld && Boolean(hold)));
    if (!hold) return;
    // Balance is a time to build up, and the rest a time to get through.
    const seconds = this.outline.form === "balance" ? Math.floor(hold.held_s) : secondsLeft(hold);
    setText(byId("ring-time"), hold.seconds < 100 ? String(seconds) : clock(seconds));
    byId("ring").style.setProperty("--share", String(Math.min(1, hold.held_s / hold.seconds)));
    byId("ring").classList.toggle("in-minutes", hold.seconds >= 100);
  }

  private showCount(status: Status): void {
    const { count, set, seconds_left, phase } = status;
    setText(byId("count"), String(count));
    setText(byId("set"), String(set));
    setText(byId("timer"), phase === "countdown" || isResting(status) ? String(seconds_left) : "");
    this.dots.forEach((dot, k) => {
      // Counted back from the last, since a set may have a row of them for each side.
      const index = this.verdicts.length - count + k;
      const tone = index < 0 ? "earlier" : toneOf(this.verdicts[index] ?? null);
      dot.dataset.verdict = k < count ? tone : "";
    });
    this.garden.growTo(this.doneBefore + this.verdicts.length);
  }
}
