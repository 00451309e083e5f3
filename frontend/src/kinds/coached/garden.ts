// The exercise scene: the figure mirrors the patient, and each repetition grows a flower.
import { animate } from "../../avatar/animation";
import { loadFigure, showStill } from "../../avatar/loading";
import type { Marked } from "../../avatar/marks";
import { type Demonstration, facesViewer, type Pose, type Side } from "../../avatar/pose";
import type { TrackedFigure } from "../../avatar/tracked-figure";

const MOST_FLOWERS = 60;
const FLOWERS_IN_ROW = 10;
// With no graphics card, the tracker gives about this many poses a second, and needs the time.
const SOFTWARE_HZ = 8;

export class Garden {
  private readonly flowers = Object.assign(document.createElement("div"), { className: "flowers" });
  private latest: Pose = new Map();
  private side: Side | null = null;
  private marked: Marked | null = null;
  private reached = false;

  /** A figure that has no webcam to face is turned to where it is best seen. */
  constructor(
    private readonly host: HTMLElement,
    demonstration: Demonstration,
    hasNoWebcam: boolean,
  ) {
    const mirrored = !hasNoWebcam || facesViewer(demonstration);
    showStill(host, demonstration, mirrored);
    host.prepend(this.flowers);
    loadFigure(host, demonstration, async (model) => {
      const { TrackedFigure } = await import("../../avatar/tracked-figure");
      const figure = await TrackedFigure.open(host, demonstration, await model, mirrored);
      figure.viewpoint = hasNoWebcam ? "best" : "sensor";
      this.run(figure);
    });
  }

  follow(pose: Pose): void {
    this.latest = pose;
  }

  /** When each side has its turn, the scene changes sides with the patient. */
  setSide(side: Side | null): void {
    this.side = side;
  }

  mark(part: Marked | null): void {
    this.marked = part;
  }

  setReached(reached: boolean): void {
    this.reached = reached;
  }

  growTo(count: number): void {
    while (this.flowers.children.length < Math.min(count, MOST_FLOWERS)) {
      this.flowers.append(flower(this.flowers.children.length));
    }
  }

  private run(figure: TrackedFigure): void {
    const stop = animate((elapsed) => {
      if (!this.host.isConnected) {
        stop();
        figure.close();
        return;
      }
      figure.marked = this.marked;
      figure.isReached = this.reached;
      figure.follow(this.latest, elapsed, this.side);
      figure.draw(elapsed);
    }, SOFTWARE_HZ);
  }
}

/** Alternately left and right, from the edges inward, in rows behind the figure. */
function flower(index: number): HTMLElement {
  const [row, place] = [
    Math.floor(index / FLOWERS_IN_ROW),
    Math.floor((index % FLOWERS_IN_ROW) / 2),
  ];
  const one = document.createElement("span");
  one.style[index % 2 ? "right" : "left"] = `${3 + 6.5 * place + 3 * (row % 2)}%`;
  one.style.bottom = `${7 + 5.5 * row + 1.2 * place + (index % 3)}%`;
  one.style.zIndex = String(-row);
  return one;
}
