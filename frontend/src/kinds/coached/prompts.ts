// The texts of the prompts between cues.
import type { Status } from "../../stream/protocol";
import { adviceText } from "./advice";
import type { Posture } from "./outline";

export function joined(...sentences: (string | false | null | undefined)[]): string {
  return sentences.filter(Boolean).join(" ");
}

export function secondsText(seconds: number): string {
  return interpolate(ngettext("%s second", "%s seconds", seconds), [seconds]);
}

export function timeText(seconds: number): string {
  const [minutes, rest] = [Math.floor(seconds / 60), seconds % 60];
  if (!minutes || (rest && seconds < 120)) return secondsText(seconds);
  const whole = interpolate(ngettext("%s minute", "%s minutes", minutes), [minutes]);
  return joined(whole, rest > 0 && secondsText(rest));
}

export function toGoText(seconds: number): string {
  return interpolate(gettext("%s to go."), [timeText(seconds)]);
}

/** What to show when there is no cue to show. */
export function promptText({ phase, advice, count }: Status, posture?: Posture): string {
  switch (phase) {
    case "setup":
      return advice ? adviceText(advice, posture) : gettext("Good. Stay there.");
    case "countdown":
      return gettext("Get ready.");
    case "active":
      return count ? gettext("Carry on.") : gettext("Begin.");
    case "rest":
      return gettext("Well done. Take a rest.");
    case "switch":
      return gettext("Now the other side.");
    case "paused":
      return gettext("Paused.");
    case "done":
      return gettext("Finished. Well done!");
  }
}
