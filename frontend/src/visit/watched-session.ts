// A live session's status and events, as text for the therapist who is watching.
import { adviceText } from "../kinds/coached/advice";
import type { CoachEvent, Status } from "../stream/protocol";

/** Where a session stands, for a therapist who is watching it. */
export function phaseText({ phase, advice }: Status): string {
  const phases: Record<Status["phase"], string> = {
    setup: gettext("Getting into position"),
    countdown: gettext("Counting down"),
    active: gettext("Exercising"),
    rest: gettext("Resting"),
    switch: gettext("Changing sides"),
    paused: gettext("Paused"),
    done: gettext("Finished"),
  };
  return `${phases[phase]}${advice ? ` · “${adviceText(advice)}”` : ""}`;
}

/** The side that is due, and the clock of a hold or a tempo. Empty if the dose has none of them. */
export function doseText({ side, hold, pace }: Status): string {
  const parts = side ? [side === "left" ? gettext("Left side") : gettext("Right side")] : [];
  if (hold && hold.state !== "waiting") {
    const words =
      hold.state === "stopped"
        ? gettext("Clock stopped at %s of %s s")
        : gettext("Held %s of %s s");
    parts.push(interpolate(words, [Math.floor(hold.held_s), hold.seconds]));
  } else if (pace?.seconds && (pace.stage === "lift" || pace.stage === "lower")) {
    const words = pace.stage === "lift" ? gettext("Out: %s of %s s") : gettext("Back: %s of %s s");
    parts.push(interpolate(words, [Math.floor(pace.elapsed_s), pace.seconds]));
  }
  return parts.join(" · ");
}

/** The newest goes on top. */
export function listEvent(list: HTMLElement, event: CoachEvent, most: number): void {
  const [textContent, tone] = worded(event);
  const line = Object.assign(document.createElement("li"), { textContent });
  line.className = `notice ${tone}`;
  list.prepend(line);
  list.children[most]?.remove();
}

function worded(event: CoachEvent): [text: string, tone: string] {
  switch (event.kind) {
    case "hurt":
      return [gettext("They say: “That hurts.”"), "danger"];
    case "alarm":
      return [`! ${event.text}`, "danger"];
    case "hint":
    case "prompt":
      return [`… ${event.text}`, "warning"];
    case "repetition":
      return [`${event.number}. ${event.text}`, event.ok ? "good" : "warning"];
  }
}
