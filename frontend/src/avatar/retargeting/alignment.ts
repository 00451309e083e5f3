// Learns how the sensor's axes lie in the scene: which way the patient faces, and the camera's tilt.
import { MathUtils, Quaternion, Vector3 } from "three";
import { type Demonstration, isLying } from "../pose";
import { about, DEG, swing, X, Y } from "../skeleton";
import { type AllAxes, type Axes, LEG_BONES, rotationBetween, summed } from "./axes";
import type { Reference } from "./reference";

const { clamp, smoothstep } = MathUtils;
// Slow enough that a lean or a twist is shown, and is not taken for the camera's.
const [TURN_S, TILT_S] = [2, 4];
const MOST_TILT = 35 * DEG;

export class Alignment {
  /** From the sensor's axes to the scene's. Null until enough of the body has been seen. */
  turn: Quaternion | null = null;
  /** Which way an upright patient faces, as a turn about the vertical from the sensor's +Z. */
  heading = 0;
  /** They are lying down in an exercise that is done upright. */
  isDown = false;
  private tilt = 0;
  private tiltWeight = 0;
  private age = 0;

  constructor(private readonly demonstration: Demonstration) {}

  follow(seen: Axes, { axes, progress }: Reference, elapsed: number): void {
    if (!seen.trunk && !seen.shoulders && !seen.hips) return;
    // The start pose is the one in which everybody is most like the demonstration.
    const trusted = elapsed * (1 - 0.85 * smoothstep(progress, 0.15, 0.5));
    this.age += elapsed;
    if (isLying(this.demonstration)) this.followLying(seen, axes, trusted);
    else if (this.liesDown(seen, axes)) this.level(seen.trunk as Vector3);
    else this.followUpright(seen, axes, trusted, elapsed);
  }

  /** A running mean at first, and quick again when the patient has plainly moved. */
  private share(elapsed: number, seconds: number, error: number): number {
    if (!this.turn) return 1;
    const plainly = smoothstep(Math.abs(error), 30 * DEG, 60 * DEG);
    return Math.min(1, elapsed * (1 / Math.min(this.age, seconds) + 3 * plainly));
  }

  /** The trunk alone says how they lie, whichever way up the picture is. */
  private followLying(seen: Axes, model: AllAxes, elapsed: number): void {
    if (!seen.trunk) return;
    const across = summed(seen, model, ["hips", "shoulders"]);
    if (!across) return;
    const wanted = rotationBetween([seen.trunk, across[0]], [model.trunk, across[1]]);
    const share = this.share(elapsed, TURN_S, this.turn?.angleTo(wanted) ?? 0);
    this.turn = this.turn?.slerp(wanted, share) ?? wanted;
  }

  /** Cameras are tilted up or down, and seldom sideways, so a lean across the picture is kept. */
  private followUpright(seen: Axes, model: AllAxes, trusted: number, elapsed: number): void {
    // A turning trunk goes by the feet.
    const byFeet = this.demonstration.live.both_ways && summed(seen, model, ["ankles", "hips"]);
    const across = byFeet || summed(seen, model, ["hips", "shoulders"]);
    if (across) {
      const error = wrapped(
        yawOf(across[0].applyAxisAngle(X, this.tilt)) - yawOf(across[1]) - this.heading,
      );
      this.heading = wrapped(this.heading + error * this.share(trusted, TURN_S, error));
    }
    if (seen.trunk) {
      const [own, shown] = summed(seen, model, LEG_BONES) ?? [new Vector3(), new Vector3()];
      own.multiplyScalar(-0.4).add(seen.trunk);
      shown.multiplyScalar(-0.4).add(model.trunk).applyAxisAngle(Y, this.heading);
      const wanted = wrapped(Math.atan2(shown.z, shown.y) - Math.atan2(own.z, own.y));
      // People sit and bend in many ways, but all who stand straight are plumb.
      const weight = Math.max(0.2 * trusted, elapsed * smoothstep(own.length(), 2.45, 2.55));
      this.tiltWeight = Math.min(this.tiltWeight + weight, TILT_S);
      const error = clamp(wanted, -MOST_TILT, MOST_TILT) - this.tilt;
      this.tilt += error * Math.max(weight / this.tiltWeight, trusted / (3 * TILT_S));
    }
    this.turn = about(Y, -this.heading).multiply(about(X, this.tilt));
  }

  private liesDown(seen: Axes, model: AllAxes): boolean {
    const legs = summed(seen, model, LEG_BONES)?.[0].normalize();
    const steepest = this.isDown ? 0.7 : 0.5;
    if (seen.trunk) {
      const areLegsLevel = legs ? legs.y > -steepest : this.isDown;
      this.isDown = seen.trunk.y < steepest && areLegsLevel;
    }
    return this.isDown && !!seen.trunk;
  }

  /** Lays the trunk across the scene's view. */
  private level(trunk: Vector3): void {
    const flat = trunk.clone().setY(0);
    const yaw = this.demonstration.view.yaw_deg * DEG - yawOf(flat) + (flat.x < 0 ? Math.PI : 0);
    this.turn = new Quaternion().multiplyQuaternions(about(Y, yaw), swing(trunk, flat));
  }
}

/** The turn about the vertical that takes +X to this line. */
function yawOf({ x, z }: Vector3): number {
  return Math.atan2(-z, x);
}

function wrapped(radians: number): number {
  return Math.atan2(Math.sin(radians), Math.cos(radians));
}
