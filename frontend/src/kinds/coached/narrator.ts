// Leads an exercise by ear between its cues: the steps, sides, rests, holds, tempo and the end.
import { isListening } from "../../listening/control";
import type { Run } from "../../session/run";
import type { Voice } from "../../session/voice";
import { byId } from "../../shared/dom";
import { type CoachEvent, isResting, type Status } from "../../stream/protocol";
import { Briefing } from "./briefing";
import type { Display } from "./display";
import { HoldClock } from "./hold-clock";
import { isDown, type Outline, type SideWords } from "./outline";
import { Pacing } from "./pacing";
import { joined, promptText, timeText, toGoText } from "./prompts";

const REST_WARNING_S = 10;

export class Narrator {
  private readonly briefing: Briefing;
  private readonly clock: HoldClock;
  private readonly pacing: Pacing;
  private before: Status | undefined;
  /** The steps that are still to be heard, and how many sentences follow them in the briefing. */
  private steps: string[];
  private afterSteps = 0;
  private workedSide: Status["side"];
  private isRestWarningDue = false;

  constructor(
    private readonly voice: Voice,
    private readonly display: Display,
    private readonly outline: Outline,
  ) {
    this.steps = outline.steps;
    this.briefing = new Briefing(voice, (sentence) => display.cue(sentence, "plain"));
    this.clock = new HoldClock(voice, outline, (text, tone) => display.cue(text, tone));
    this.pacing = new Pacing(voice, outline.returns_slowly);
  }

  get isBriefing(): boolean {
    return this.briefing.isOn;
  }

  /** As the camera starts, while they are still beside it. */
  open(): void {
    this.display.cue(this.outline.opening, "plain");
    this.voice.sayNext(this.outline.opening);
    this.display.adviser.allowTime();
  }

  /** Call it before the event's cue is given. */
  hear(event: CoachEvent): void {
    if (event.kind === "repetition" && event.held_s) this.clock.counted(event.held_s);
  }

  skipSteps(): void {
    if (!this.briefing.isOn) return;
    this.steps = [];
    this.briefing.begin([]);
    this.announce(joined(this.sideWords(this.before)?.work, gettext("Get ready.")));
  }

  watch(status: Status, run: Run<Status>): void {
    const { before } = this;
    this.before = status;
    if (status.phase !== before?.phase) this.enter(status, before);
    else if (status.phase === "active" && status.side !== before.side) this.callSide(status);
    else if (status.phase === "rest") this.warnOfRestEnding(status);
    if (status.phase === "active") this.workedSide = status.side;
    if (!this.voice.isAudible) this.skipSteps();
    this.briefing.step(run);
    byId("live").toggleAttribute("data-briefing", this.briefing.unheard > this.afterSteps);
    this.clock.watch(status);
    this.pacing.watch(status);
  }

  private enter(status: Status, before: Status | undefined): void {
    if (before?.phase === "countdown") {
      // An interrupted reading goes on from the sentence that was cut short.
      const unheard = status.phase === "active" ? 0 : this.briefing.unheard - this.afterSteps;
      this.steps = unheard > 0 ? this.steps.slice(-unheard) : [];
      this.briefing.begin([]);
    }
    if (status.phase === "countdown") this.brief(status);
    else if (status.phase === "setup") this.display.forgetCue();
    else this.announce(promptText(status), this.more(status), before?.phase === "active");
    if (isResting(status)) this.isRestWarningDue = status.seconds_left >= 2 * REST_WARNING_S;
  }

  private brief(status: Status): void {
    // Somebody who carries on from an earlier page has heard them.
    if (status.count || status.set > 1) this.steps = [];
    const listen =
      this.steps.length > 0 && gettext("First, listen. I will tell you when to begin.");
    const opening = joined(this.display.adviser.conclude(status), listen);
    const support = this.outline.form === "balance" && gettext("Keep your support within reach.");
    const closing = joined(this.sideWords(status)?.work, support);
    if (!this.voice.isAudible || !(opening || closing)) {
      this.announce(joined(closing, promptText(status)));
      return;
    }
    this.afterSteps = 1;
    this.display.forgetCue();
    const sentences = [opening, ...this.steps, joined(closing, promptText(status))];
    this.briefing.begin(sentences.filter(Boolean));
  }

  /** A set's last cue is heard and shown first. */
  private announce(text: string, more = "", followsCue = false): void {
    if (followsCue && this.display.appendToCue(text)) this.voice.sayNext(text);
    else {
      this.display.forgetCue();
      this.display.cue(text, "plain");
      this.voice.say(text);
    }
    if (more) this.voice.sayNext(more);
  }

  private more(status: Status): string {
    const { phase, seconds_left, set } = status;
    if (phase === "done") return this.farewell();
    if (phase === "paused") return this.wayOn();
    const turn = status.side !== this.workedSide && this.sideWords(status)?.turn;
    if (turn) this.display.adviser.allowTurning();
    // What they did before then would not be counted.
    if (phase === "switch") return joined(turn, gettext("I will tell you when to begin."));
    if (phase !== "rest") return "";
    const next = gettext("Set %s of %s begins in %s.");
    return joined(interpolate(next, [set + 1, this.outline.sets, timeText(seconds_left)]), turn);
  }

  private wayOn(): string {
    const isAsked = isListening() && document.querySelector("#paused[open], #stopping[open]");
    return isAsked ? gettext("Say “continue” when you are ready.") : "";
  }

  private farewell(): string {
    // The summary then speaks for itself.
    if (isListening()) return "";
    const following = document.getElementById("round-step")?.dataset.following;
    return joined(
      following && interpolate(gettext("The next exercise is: %s."), [following]),
      isDown(this.outline.posture) &&
        gettext("Rest a moment, and get up slowly. The screen will wait for you."),
    );
  }

  /** For sides that alternate. */
  private callSide(status: Status): void {
    const words = this.sideWords(status);
    if (words) this.voice.sayNext(`${words.label}.`);
  }

  private warnOfRestEnding({ seconds_left }: Status): void {
    if (!this.isRestWarningDue || seconds_left > REST_WARNING_S) return;
    this.isRestWarningDue = false;
    this.voice.tick(toGoText(seconds_left));
  }

  private sideWords(status: Status | undefined): SideWords | undefined {
    return status?.side ? this.outline.sides[status.side] : undefined;
  }
}
