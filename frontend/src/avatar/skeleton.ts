// The figure's segments in one pose, and rigid moves of a segment with all that hangs from it.
import { Quaternion, Vector3 } from "three";
import { type Anchor, type Demonstration, type Point, type Segment, SIDES } from "./pose";

const CHAINS: Segment[][] = [
  ["pelvis", "lumbar", "chest", "neck", "head"],
  ...SIDES.flatMap((side): Segment[][] => [
    ["chest", `${side}_clavicle`, `${side}_upper_arm`, `${side}_forearm`, `${side}_hand`],
    ["pelvis", `${side}_thigh`, `${side}_shin`, `${side}_foot`, `${side}_toes`],
  ]),
];
/** A parent comes before its children. */
export const SEGMENTS = [...new Set(CHAINS.flat())];
const PARENTS = new Map(CHAINS.flatMap((chain) => chain.slice(1).map((one, k) => [one, chain[k]])));
const SUBTREES = bySegment(function subtree(root: Segment): Segment[] {
  return [root, ...SEGMENTS.filter((one) => PARENTS.get(one) === root).flatMap(subtree)];
});
const NUMBERS_PER_SEGMENT = 7;

/** Spheres that hold the body: a segment, a point in its own axes, and a radius in metres. */
export const HULL: [Segment, Point, number][] = [
  ["pelvis", [0, 0, 0], 0.12],
  ["chest", [0, 0.12, 0], 0.12],
  ["head", [0, 0.07, 0], 0.11],
  ...SIDES.flatMap((side): [Segment, Point, number][] => [
    [`${side}_upper_arm`, [0, 0, 0], 0.06],
    [`${side}_forearm`, [0, 0, 0], 0.04],
    [`${side}_hand`, [0, -0.15, 0], 0.04],
    [`${side}_thigh`, [0, 0, 0], 0.1],
    [`${side}_shin`, [0, 0, 0], 0.06],
    [`${side}_foot`, [0, -0.04, -0.03], 0.04],
    [`${side}_toes`, [0, 0, 0.04], 0.025],
  ]),
];

export function bySegment<Value>(make: (segment: Segment) => Value): Record<Segment, Value> {
  return Object.fromEntries(SEGMENTS.map((one) => [one, make(one)])) as Record<Segment, Value>;
}

/** `at` is each segment's origin and `turn` its rotation from the neutral pose, both in the room. */
export class Posed {
  constructor(
    readonly at: Record<Segment, Vector3>,
    readonly turn: Record<Segment, Quaternion>,
    public curl: number[],
  ) {}

  static framesOf({ frames, segments }: Demonstration): [Posed, ...Posed[]] {
    const first = (segment: Segment): number => segments.indexOf(segment) * NUMBERS_PER_SEGMENT;
    return frames.map(
      (frame) =>
        new Posed(
          bySegment((one) => new Vector3().fromArray(frame, first(one))),
          bySegment((one) => new Quaternion().fromArray(frame, first(one) + 3).normalize()),
          frame.slice(-2),
        ),
    ) as [Posed, ...Posed[]];
  }

  clone(): Posed {
    return new Posed(
      bySegment((one) => this.at[one].clone()),
      bySegment((one) => this.turn[one].clone()),
      this.curl,
    );
  }

  blend(other: Posed, share: number): this {
    for (const one of SEGMENTS) {
      this.at[one].lerp(other.at[one], share);
      this.turn[one].slerp(other.turn[one], share);
    }
    this.curl = this.curl.map((curl, k) => curl + ((other.curl[k] ?? curl) - curl) * share);
    return this;
  }

  point({ on, at }: Anchor): Vector3 {
    const point = new Vector3(...at);
    return on ? point.applyQuaternion(this.turn[on]).add(this.at[on]) : point;
  }

  /** Halfway between the left segment's origin and the right one's. */
  middle(name: "upper_arm" | "shin" | "foot"): Vector3 {
    return this.at[`left_${name}`].clone().lerp(this.at[`right_${name}`], 0.5);
  }

  direction(segment: Segment, x: number, y: number, z: number): Vector3 {
    return new Vector3(x, y, z).applyQuaternion(this.turn[segment]);
  }

  /** The rotation in the parent's axes. */
  local(segment: Segment): Quaternion {
    return this.parentTurn(segment).invert().multiply(this.turn[segment]);
  }

  setLocal(segment: Segment, local: Quaternion): void {
    this.orient(segment, this.parentTurn(segment).multiply(local));
  }

  orient(segment: Segment, turn: Quaternion): void {
    this.rotate(segment, turn.clone().multiply(this.turn[segment].clone().invert()));
  }

  rotate(segment: Segment, by: Quaternion, pivot = this.at[segment].clone()): void {
    by.normalize();
    for (const one of SUBTREES[segment]) {
      this.at[one].sub(pivot).applyQuaternion(by).add(pivot);
      this.turn[one].premultiply(by).normalize();
    }
  }

  /** Turns the segment about its origin, by the least that takes `point` toward `target`. */
  aim(segment: Segment, point: Vector3, target: Vector3): void {
    const pivot = this.at[segment];
    this.rotate(segment, swing(point.clone().sub(pivot), target.clone().sub(pivot)));
  }

  move(segment: Segment, by: Vector3): void {
    for (const one of SUBTREES[segment]) this.at[one].add(by);
  }

  private parentTurn(segment: Segment): Quaternion {
    const parent = PARENTS.get(segment);
    return parent ? this.turn[parent].clone() : new Quaternion();
  }
}

/** The shortest rotation from one direction to another. */
export function swing(from: Vector3, to: Vector3): Quaternion {
  return new Quaternion().setFromUnitVectors(from.clone().normalize(), to.clone().normalize());
}

export function about(axis: Vector3, radians: number): Quaternion {
  return new Quaternion().setFromAxisAngle(axis, radians);
}

export const X = new Vector3(1, 0, 0);
export const Y = new Vector3(0, 1, 0);
export const DEG = Math.PI / 180;
