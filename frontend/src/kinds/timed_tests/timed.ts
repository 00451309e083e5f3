// A timed test's presenter. The server keeps the time; this tells it when “go” was said.
import { LAST_CUE_MS, type Run } from "../../session/run";
import { byId, setText } from "../../shared/dom";
import { CARRY_ON, type Status } from "../../stream/protocol";
import { adviceText } from "../coached/advice";
import type { Display } from "../coached/display";

/** The test's clock starts at the first, and the second ends it without a score. */
const [GO, CUT_OFF] = [8, 9];
// Long enough for some frames to carry the command.
const GO_MS = 700;
// “Go” is said only straight after a countdown that was heard.
const COUNTED_WITHIN_MS = 2500;
// With the clock frozen for this long, people stop, and their count would be no measure of them.
const UNANSWERED_MS = 4000;
const TECHNICAL = ["out_of_view", "lost_tracking", "connection"];

export interface TimedStatus extends Status {
  elapsed_s: number;
  timed: { unfinished: string | null } | null;
}

export function isTimed(status: Status): status is TimedStatus {
  return "elapsed_s" in status;
}

function stopText(unfinished: string | null): string {
  if (!unfinished) return gettext("Stop. Well done! Sit down and rest.");
  if (unfinished === "time_limit") return gettext("Stop. The time is up. Sit down and rest.");
  if (unfinished === "connection")
    return gettext("Stop. The connection is lost. Sit down and rest.");
  if (TECHNICAL.includes(unfinished))
    return gettext("Stop. I lost sight of you. Sit down and rest.");
  return gettext("The test has been stopped. Sit down and rest.");
}

export class TimedTest {
  private readonly clock = byId("stopwatch");
  private before: TimedStatus | undefined;
  private run: Run<Status> | undefined;
  private countedAt = -Infinity;
  private hasSaidGo = false;
  hasSaidStop = false;
  private watchdog = 0;

  constructor(private readonly display: Display) {}

  present(status: TimedStatus, run: Run<Status>): void {
    this.run = run;
    const { phase, t_s, timed } = status;
    if (phase !== "done" && t_s !== null && !run.isFresh(t_s)) return;
    const isNew = phase !== this.before?.phase;
    this.show(status);
    if (phase === "setup") this.settle(status);
    else if (phase === "countdown") this.countDown(status, run);
    else if (phase === "active") this.count(status);
    else if (phase === "paused" && isNew) this.pause(status);
    this.before = status;
    clearTimeout(this.watchdog);
    if (phase === "done") {
      const unfinished = timed?.unfinished ?? null;
      this.sayStop(unfinished);
      // The server knows whether “completed” is deserved.
      run.end(TECHNICAL.includes(unfinished ?? "") ? "technical" : "completed", LAST_CUE_MS);
    } else if (this.hasSaidGo) {
      this.watchdog = window.setTimeout(() => this.cutOff(), UNANSWERED_MS);
    }
  }

  /** The frames are kept, and carry the reason, so the test ends the same whenever they arrive. */
  cutOff(): void {
    const { run } = this;
    if (!run || run.ended || !this.hasSaidGo || this.hasSaidStop) return;
    if (run.command !== CARRY_ON && run.command !== GO) return;
    run.give(CUT_OFF);
    this.sayStop("connection");
    window.setTimeout(() => run.command === CUT_OFF && run.end("technical", LAST_CUE_MS), GO_MS);
  }

  private show({ phase, count, seconds_left, elapsed_s, timed }: TimedStatus): void {
    this.display.showFigures(phase, count, phase === "countdown" ? seconds_left : 0);
    if (phase !== "active" && !timed) return;
    const countsUp = "countsUp" in this.clock.dataset;
    setText(this.clock, String(countsUp ? Math.floor(elapsed_s) : seconds_left));
  }

  private settle(status: TimedStatus): void {
    this.hasSaidGo = false;
    if (status.advice) this.display.tell(adviceText(status.advice), false);
    else if (status.t_s !== null) {
      const { phase, advice, t_s } = this.before ?? {};
      const isNew = phase !== "setup" || advice !== null || t_s === null;
      this.display.tell(gettext("Sit still, and cross your arms over your chest."), isNew);
    }
    this.display.advise(status);
  }

  private countDown({ seconds_left }: TimedStatus, run: Run<Status>): void {
    if (seconds_left) {
      this.countedAt = performance.now();
      this.hasSaidGo = false;
      this.display.tell(gettext("Get ready."), false);
      if (seconds_left !== this.before?.seconds_left) this.display.say(String(seconds_left));
      return;
    }
    const wasHeard = performance.now() - this.countedAt < COUNTED_WITHIN_MS;
    if (this.hasSaidGo || !wasHeard || run.command !== CARRY_ON) return;
    this.hasSaidGo = true;
    this.display.signal(gettext("Go!"), "good", 880);
    run.give(GO);
    window.setTimeout(() => run.command === GO && !run.ended && run.give(CARRY_ON, true), GO_MS);
  }

  private count({ count }: TimedStatus): void {
    if (this.hasSaidStop || count <= (this.before?.count ?? 0)) return;
    this.run?.touch();
    this.display.say(String(count));
  }

  private pause({ timed }: TimedStatus): void {
    this.hasSaidGo = false;
    if (timed) this.sayStop(timed.unfinished);
    else this.display.tell(gettext("Paused."), true);
  }

  private sayStop(unfinished: string | null): void {
    if (this.hasSaidStop) return;
    this.hasSaidStop = true;
    // After whatever else the page says of the same event, such as that they can wait.
    queueMicrotask(() =>
      this.display.signal(stopText(unfinished), unfinished ? "fix" : "good", 440),
    );
  }
}
