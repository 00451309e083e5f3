// The 3D replay of a recorded skeleton, which can be dragged to another viewpoint.
import { loadFigure } from "../avatar/loading";
import type { Marked } from "../avatar/marks";
import { type Point, type Pose, poseOf, type Side } from "../avatar/pose";
import type { TrackedFigure } from "../avatar/tracked-figure";
import { byId } from "../shared/dom";
import { indexAt, type Recorded } from "./data";

const LONGEST_GAP_S = 1;
// The figure learns the camera's place from the seconds before a moment, as it did live.
const [RUN_UP_S, RUN_UP_STEP_S] = [8, 0.2];
// Smoothing makes the figure this late, so it is given the pose from that much further on.
const LAG_S = 0.08;

export class Replay {
  private figure: TrackedFigure | null = null;
  private wanted: [number, Marked | null] | null = null;
  private now = -Infinity;

  constructor(private readonly recorded: Recorded) {
    const [host, { demonstration }] = [byId("replay"), recorded];
    loadFigure(host, demonstration, async (model) => {
      const { TrackedFigure } = await import("../avatar/tracked-figure");
      this.figure = await TrackedFigure.open(host, demonstration, await model, false);
      wireTurning(host, this.figure);
      if (this.wanted) this.show(...this.wanted);
    }).then(() => {
      byId("replay-loading").hidden = true;
    });
  }

  show(t: number, marked: Marked | null): void {
    this.wanted = [t, marked];
    const { figure } = this;
    if (!figure) return;
    const elapsed = t - this.now;
    const isPlaying = elapsed > 0 && elapsed <= 0.5;
    if (isPlaying) figure.follow(this.poseAt(t + LAG_S), elapsed, this.sideAt(t));
    else if (elapsed) this.jump(figure, t);
    this.now = t;
    figure.marked = marked;
    figure.draw(isPlaying ? elapsed : Infinity);
  }

  private jump(figure: TrackedFigure, t: number): void {
    figure.reset();
    const [side, first] = [this.sideAt(t), this.recorded.frame_t[0] ?? 0];
    for (let at = Math.max(first, t - RUN_UP_S); at < t; at += RUN_UP_STEP_S) {
      figure.follow(this.poseAt(at), RUN_UP_STEP_S, side);
    }
    for (let step = 0; step < 2; step++) figure.follow(this.poseAt(t), RUN_UP_STEP_S, side);
  }

  private poseAt(t: number): Pose {
    const { frame_t, frames, demonstration } = this.recorded;
    const k = indexAt(frame_t, t);
    const [from = 0, to = Infinity] = frame_t.slice(k, k + 2);
    if (t - from > LONGEST_GAP_S) return new Map();
    const pose = poseOf(demonstration.joints, frames[k] ?? []);
    if (to - from > LONGEST_GAP_S) return pose;
    const share = Math.max(0, t - from) / (to - from);
    for (const [joint, next] of poseOf(demonstration.joints, frames[k + 1] ?? [])) {
      const between = pose.get(joint)?.map((x, axis) => x + ((next[axis] ?? x) - x) * share);
      if (between) pose.set(joint, between as Point);
    }
    return pose;
  }

  /** The side of the repetition that is under way, or of the next. */
  private sideAt(t: number): Side | null {
    const { repetitions = [] } = this.recorded;
    return (repetitions.find(({ end_s }) => t <= end_s) ?? repetitions.at(-1))?.side ?? null;
  }
}

function wireTurning(host: HTMLElement, figure: TrackedFigure): void {
  const turnTo = (yaw: number): void => {
    figure.viewpoint = yaw;
    figure.draw();
  };
  host.addEventListener("pointermove", (event) => {
    if (event.buttons) turnTo(figure.yaw - event.movementX / 80);
  });
  for (const button of document.querySelectorAll<HTMLElement>("[data-turn]")) {
    button.addEventListener("click", () => turnTo((-Number(button.dataset.turn) * Math.PI) / 180));
  }
}
