// Shows and speaks the guide's steps.
import type { Voice } from "../../session/voice";
import { byId, clock, setText } from "../../shared/dom";
import { canSpeak } from "../../shared/voices";
import type { Pacer, Step } from "./pacer";

// For a device that has no voice: higher to work, lower to let go.
const TONES_HZ = {
  tell: 0,
  ready: 0,
  rest: 330,
  out: 660,
  move: 660,
  bout: 660,
  hold: 880,
  back: 440,
};
const TIMED = ["ready", "rest", "hold", "bout"];

function skipText({ phase, is_extra }: Step): string {
  if (is_extra) return gettext("That is enough");
  if (phase === "tell") return gettext("Skip the steps");
  return phase === "bout" ? gettext("Done") : gettext("I am ready");
}

/** How far through the figure's movement it is: 1 at its furthest, and 2 when it is back. */
export function movementAt(pacer: Pacer): number | undefined {
  const { step, position } = pacer;
  const share = step?.seconds ? Math.min(1, position.elapsedS / step.seconds) : 0;
  const ways: Record<string, number> = { out: share, hold: 1, back: 1 + share, rest: 0 };
  return ways[step?.phase ?? ""];
}

export class Display {
  constructor(private readonly voice: Voice) {}

  enter(step: Step, canSkip: boolean): void {
    const live = byId("live");
    // The shared styles show the button for ending a rest only in that phase.
    Object.assign(live.dataset, { phase: canSkip ? "rest" : "active", step: step.phase });
    setText(byId("end-rest"), skipText(step));
    setText(byId("count"), String(step.number ?? 0));
    setText(byId("set"), String(step.set ?? 1));
    setText(byId("cue-text"), step.cue);
    byId("cue").dataset.tone = step.phase === "hold" || step.phase === "bout" ? "good" : "plain";
    if (!canSpeak() && TONES_HZ[step.phase]) this.voice.chime(TONES_HZ[step.phase]);
    this.voice.say(step.say);
  }

  showTime({ step, position: { elapsedS } }: Pacer): void {
    const seconds = step?.seconds ? Math.ceil(step.seconds - elapsedS) : Math.floor(elapsedS);
    const text = (step?.seconds || 60) < 60 ? String(Math.max(0, seconds)) : clock(seconds);
    setText(byId("timer"), TIMED.includes(step?.phase ?? "") ? text : "");
  }
}
