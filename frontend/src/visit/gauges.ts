// The count and angle gauges beside the video. They come from the server, the same for both sides.
import { readingText } from "../charts/readings";
import { byId, setText } from "../shared/dom";
import type { Status } from "../stream/protocol";
import type { Angles, Outline } from "./protocol";

// The scale runs this far past the top of the target.
const HEADROOM = 1.15;
// That of a target around 0°, such as a straight knee, begins at a right angle.
const BENT_DEG = -90;

function shareOf(value: number, [low, high]: [number, number]): number {
  const start = low > 0 ? 0 : low + BENT_DEG;
  return (value - start) / (HEADROOM * (high - start));
}

export class Figures {
  private readonly gauges: HTMLElement[];

  constructor(private readonly outline: Outline) {
    this.gauges = outline.gauges.map(drawGauge);
    byId("gauges").replaceChildren(...this.gauges);
    setText(byId("figures-name"), outline.name);
    setText(byId("count"), "0");
    setText(byId("count-of"), interpolate(gettext("of %s"), [outline.repetitions]));
    byId("figures-set").hidden = outline.sets === 1;
    byId("figures").hidden = false;
    byId("figures").dataset.phase = "setup";
    setText(byId("figures-timer"), "");
    this.showAngles([]);
  }

  showStatus({ phase, count, set, seconds_left }: Status): void {
    byId("figures").dataset.phase = phase;
    setText(byId("count"), String(count));
    setText(byId("figures-set"), interpolate(gettext("Set %s of %s"), [set, this.outline.sets]));
    setText(byId("figures-timer"), seconds_left ? String(seconds_left) : "");
  }

  showAngles(angles: Angles): void {
    this.outline.gauges.forEach((measure, k) => {
      const { target } = measure;
      const [gauge, readings] = [this.gauges[k] as HTMLElement, angles[k] ?? []];
      const seen = readings.filter((value) => value !== null);
      const texts = readings.map((value) => (value === null ? "–" : readingText(value, measure)));
      const text = texts.length > 1 ? interpolate(gettext("left %s, right %s"), texts) : texts[0];
      setText(
        gauge.querySelector("b") as HTMLElement,
        seen.length ? `${text}` : gettext("not seen"),
      );
      const share = target && seen.length ? shareOf(Math.max(...seen), target) : 0;
      gauge.style.setProperty("--now", `${100 * Math.min(1, Math.max(0, share))}%`);
      gauge.dataset.seen = String(seen.length > 0);
    });
  }

  prompt(text: string, tone = ""): void {
    setText(byId("prompt"), text);
    byId("prompt").className = `notice prompt ${tone}`;
  }

  hide(): void {
    byId("figures").hidden = true;
  }
}

function drawGauge({ label, target, target_text }: Outline["gauges"][number]): HTMLElement {
  const model = byId<HTMLTemplateElement>("gauge").content.firstElementChild as HTMLElement;
  const gauge = model.cloneNode(true) as HTMLElement;
  const part = (selector: string): HTMLElement => gauge.querySelector(selector) as HTMLElement;
  part("span").textContent = label;
  part(".gauge-track").hidden = !target;
  if (target) {
    part(".under").textContent = interpolate(gettext("Target: %s"), [target_text]);
    gauge.style.setProperty("--low", `${100 * shareOf(target[0], target)}%`);
    gauge.style.setProperty("--high", `${100 / HEADROOM}%`);
  }
  return gauge;
}

export function showNote(text: string, link = ""): void {
  setText(byId("exercise-note-text"), text);
  byId("exercise-note").hidden = !text;
  byId("exercise-note-link").hidden = !link;
  if (link) byId<HTMLAnchorElement>("exercise-note-link").href = link;
}

/** It is there during the call, in a new tab so that the call goes on, and again after it. */
export function listSession(textContent: string, href: string): void {
  for (const id of ["call-sessions", "over-sessions"]) {
    const link = Object.assign(document.createElement("a"), { textContent, href });
    Object.assign(link, { className: "btn", target: "_blank" });
    byId(id).append(link);
  }
}

export function onPick(pick: (prescription: number) => void): void {
  for (const button of document.querySelectorAll<HTMLElement>("[data-prescription]"))
    button.addEventListener("click", () => pick(Number(button.dataset.prescription)));
}
