// Places the camera so that the whole body is in the picture.
import { Euler, MathUtils, Quaternion, Sphere, Vector3 } from "three";
import type { View } from "./pose";
import { DEG, HULL, type Posed } from "./skeleton";

export const FIELD_DEG = 24;
const TAN = Math.tan((FIELD_DEG * DEG) / 2);
const MARGIN_M = 0.05;

export function hullOf(posed: Posed): Sphere[] {
  return HULL.map(([on, at, radius]) => new Sphere(posed.point({ on, at }), radius));
}

/** The camera always looks at the scene's centre, and steps back if it must, so nothing slides. */
export class Framing {
  readonly centre: Vector3;
  yaw: number;
  aspect = 1;
  distance = 0;

  /** `always` are in the picture from every side, whatever the figure is doing. */
  constructor(
    private readonly view: View,
    private readonly always: Sphere[],
  ) {
    this.centre = new Vector3(...view.centre);
    this.yaw = view.yaw_deg * DEG;
  }

  get turn(): Quaternion {
    return new Quaternion().setFromEuler(new Euler(-this.view.pitch_deg * DEG, this.yaw, 0, "YXZ"));
  }

  get eye(): Vector3 {
    return new Vector3(0, 0, this.distance).applyQuaternion(this.turn).add(this.centre);
  }

  /** Steps back at once, and comes nearer again by `share`. */
  hold(posed: Posed, share: number): void {
    const [width, height, depth] = this.view.size;
    const back = this.turn.invert();
    let needed = Math.max(width / this.aspect, height) / 2 / TAN + depth / 2;
    for (const { center, radius } of [...this.always, ...hullOf(posed)]) {
      const { x, y, z } = center.clone().sub(this.centre).applyQuaternion(back);
      const [across, up] = [Math.abs(x) + radius + MARGIN_M, Math.abs(y) + radius + MARGIN_M];
      needed = Math.max(needed, Math.max(across / this.aspect, up) / TAN + z);
    }
    this.distance = Math.max(needed, MathUtils.lerp(this.distance, needed, share));
  }
}
