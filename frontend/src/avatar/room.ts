// The floor and the furniture, as boxes that the figure rests on and cannot enter.
import { Box3, Matrix4, Quaternion, Vector3 } from "three";
import type { Solid } from "./pose";

// A chair's leg or a rail is too thin to push a limb aside believably.
const NARROWEST_M = 0.1;
const FLOOR = { at: [0, -1, 0], size: [100, 2, 100], turn: [0, 0, 0, 1] } as Solid;

interface Obstacle {
  centre: Vector3;
  turn: Quaternion;
  half: Vector3;
  bounds: Box3;
}

export class Room {
  private readonly obstacles: Obstacle[];

  constructor(solids: Solid[]) {
    const broad = solids.filter(
      ({ on, size }) => !on && size.filter((extent) => extent >= NARROWEST_M).length > 1,
    );
    this.obstacles = [FLOOR, ...broad].map(({ at, size, turn }) => ({
      centre: new Vector3(...at),
      turn: new Quaternion(...turn).normalize(),
      half: new Vector3(...size).divideScalar(2),
      bounds: boundsOf({ at, size, turn }),
    }));
  }

  /** The highest thing that is under a point, which may be the floor. */
  under({ x, y, z }: Vector3): Box3 {
    return this.obstacles
      .map(({ bounds }) => bounds)
      .reduce((highest, bounds) => {
        const { min, max } = bounds;
        const isUnder = max.y <= y && min.x <= x && x <= max.x && min.z <= z && z <= max.z;
        return isUnder && max.y > highest.max.y ? bounds : highest;
      });
  }

  heightOf(point: Vector3): number {
    return point.y - this.under(point).max.y;
  }

  /**
   * The move that takes a sphere out of everything. `clear` is where the demonstration has it, and
   * so tells on which side of a thing it belongs, and how near it may come.
   */
  escape(point: Vector3, radius: number, clear: Vector3): Vector3 {
    const moved = point.clone();
    for (const { centre, turn, half } of this.obstacles) {
      const back = turn.clone().invert();
      const inside = moved.clone().sub(centre).applyQuaternion(back);
      const outside = clear.clone().sub(centre).applyQuaternion(back);
      const gap = (of: Vector3, axis: number): number =>
        Math.abs(of.getComponent(axis)) - half.getComponent(axis);
      const face = [0, 1, 2].reduce((a, b) => (gap(outside, b) > gap(outside, a) ? b : a));
      if ([0, 1, 2].some((axis) => axis !== face && gap(inside, axis) > 0)) continue;
      const sign = Math.sign(outside.getComponent(face));
      const least = half.getComponent(face) + Math.min(radius, gap(outside, face));
      const depth = least - sign * inside.getComponent(face);
      if (depth > 0)
        moved.add(new Vector3().setComponent(face, sign * depth).applyQuaternion(turn));
    }
    return moved.sub(point);
  }
}

export function boundsOf({ at, size, turn }: Pick<Solid, "at" | "size" | "turn">): Box3 {
  const place = new Matrix4().makeRotationFromQuaternion(new Quaternion(...turn).normalize());
  return new Box3()
    .setFromCenterAndSize(new Vector3(), new Vector3(...size))
    .applyMatrix4(place.setPosition(...at));
}
