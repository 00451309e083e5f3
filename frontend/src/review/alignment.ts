// Draws a repetition over its reference, with a line between the points that DTW matched.
import { readingText } from "../charts/readings";
import { byId } from "../shared/dom";
import type { Curve, Repetition } from "./data";

const [WIDTH, HEIGHT, LEFT, MARGIN] = [420, 170, 60, 12];

export class AlignmentView {
  private readonly choice = byId<HTMLSelectElement>("aligned-measure");
  private repetition: Repetition | undefined;

  constructor(private readonly curves: Curve[]) {
    this.choice.append(...curves.map((curve) => new Option(curve.label, curve.key)));
    this.choice.addEventListener("change", () => this.draw());
  }

  /** Opens on the measure at fault, if there is one. */
  show(repetition: Repetition, number: number): void {
    this.repetition = repetition;
    const faulty = repetition.faults[0]?.key;
    if (faulty && repetition.alignments?.[faulty]) this.choice.value = faulty;
    byId("aligned-number").textContent = String(number);
    this.draw();
  }

  private draw(): void {
    const alignment = this.repetition?.alignments?.[this.choice.value];
    const curve = this.curves[this.choice.selectedIndex] ?? { unit: "" };
    const picture = byId("alignment");
    picture.replaceChildren();
    byId("aligned-distance").textContent = alignment
      ? alignment.distance + curve.unit
      : gettext("not measured");
    if (!alignment) return;
    const { own, reference, path } = alignment;
    const middle = (Math.min(...own, ...reference) + Math.max(...own, ...reference)) / 2;
    // A floor on the scale keeps a degree of noise from looking like a large difference.
    const half = Math.max(10, Math.max(...own, ...reference) - middle);
    const y = (value: number): number =>
      HEIGHT / 2 - ((value - middle) / half) * (HEIGHT / 2 - MARGIN);
    const point = (values: number[], k: number): string =>
      `${LEFT + (k / (values.length - 1)) * (WIDTH - LEFT - MARGIN)},${y(values[k] ?? 0)}`;
    const add = (tag: string, attributes: Record<string, string | number>): Element => {
      const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
      for (const [name, value] of Object.entries(attributes))
        element.setAttribute(name, String(value));
      return picture.appendChild(element);
    };
    for (const level of [middle - half, middle, middle + half]) {
      add("path", { class: "grid", d: `M${LEFT},${y(level)}H${WIDTH - MARGIN}` });
      add("text", { x: LEFT - 6, y: y(level) + 4 }).textContent = readingText(level, curve);
    }
    add("path", {
      class: "match",
      d: path.map(([i, j]) => `M${point(own, i)}L${point(reference, j)}`).join(""),
    });
    for (const [name, values] of Object.entries({ reference, own })) {
      add("polyline", { class: name, points: values.map((_, k) => point(values, k)).join(" ") });
    }
  }
}
