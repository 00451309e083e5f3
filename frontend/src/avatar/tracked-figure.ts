// The figure as a tracked patient moves it, live or in a replay.
import { prefersStillness } from "../shared/dom";
import { eased } from "./animation";
import { type Marked, segmentsOf } from "./marks";
import { type Demonstration, isLying, opposite, type Pose, type Side, sceneFor } from "./pose";
import { type Retargeted, Retargeter } from "./retargeting/retargeter";
import { DEG } from "./skeleton";
import { Stage } from "./stage";

const [CLOSING_S, GROWING_S] = [3, 0.15];

export class TrackedFigure {
  marked: Marked | null = null;
  /** The star is large once the goal is reached. Null shows none. */
  isReached: boolean | null = null;
  /** The scene's own view, the sensor's, or a turn from the front in radians. */
  viewpoint: "best" | "sensor" | number = "best";
  private retargeter: Retargeter;
  private latest: Retargeted | null = null;

  static async open(
    host: HTMLElement,
    demonstration: Demonstration,
    model: ArrayBuffer,
    mirrored: boolean,
  ): Promise<TrackedFigure> {
    const stage = await Stage.open(host, demonstration, model, mirrored);
    return new TrackedFigure(stage, demonstration, mirrored);
  }

  private constructor(
    private readonly stage: Stage,
    private readonly demonstration: Demonstration,
    private readonly mirrored: boolean,
  ) {
    this.retargeter = new Retargeter(demonstration);
  }

  /** From where it is seen now, as a turn from the front. */
  get yaw(): number {
    return this.stage.scenery.framing.yaw * (this.latest?.isFlipped ? -1 : 1);
  }

  reset(): void {
    this.retargeter.reset();
  }

  follow(pose: Pose, elapsed: number, side?: Side | null): void {
    const scene = sceneFor(this.demonstration, side);
    if (this.stage.change(scene)) this.retargeter = new Retargeter(scene);
    this.latest = this.retargeter.follow(pose, elapsed, side);
  }

  draw(elapsed = Infinity): void {
    if (!this.latest) return;
    const { stage, latest } = this;
    const faults = segmentsOf(this.marked).map((one) =>
      latest.isFlipped ? one.map(opposite) : one,
    );
    stage.canvas.classList.toggle("mirrored", this.mirrored !== latest.isFlipped);
    stage.scenery.framing.yaw = this.yawFor(latest);
    const growing = prefersStillness() ? 1 : eased(elapsed, GROWING_S);
    for (const star of stage.scenery.stars) {
      star.visible = this.isReached !== null && !latest.isDown;
      star.scale.setScalar(star.scale.x + ((this.isReached ? 1.7 : 1) - star.scale.x) * growing);
    }
    stage.show({ ...latest, faults }, eased(elapsed, CLOSING_S));
  }

  close(): void {
    this.stage.close();
  }

  /** Somebody lying cannot use a mirror, and their phone may be at either end of the bed. */
  private yawFor({ heading, isFlipped, isDown }: Retargeted): number {
    const [{ viewpoint }, { demonstration }] = [this, this.stage.scenery];
    if (typeof viewpoint === "number") return isFlipped ? -viewpoint : viewpoint;
    const isMirror = viewpoint === "sensor" && !isLying(demonstration) && !isDown;
    return isMirror && heading !== null ? -heading : demonstration.view.yaw_deg * DEG;
  }
}
