// An arm or a leg as a ball joint and a hinge: posing it by directions, and by where it ends.
import { MathUtils, type Quaternion, Vector3 } from "three";
import { type Anchor, SIDES, type Side } from "../pose";
import { about, DEG, type Posed, swing, X, Y } from "../skeleton";

const { clamp, smoothstep } = MathUtils;

export interface Limb {
  side: Side;
  isLeg: boolean;
  upper: `${Side}_${"thigh" | "upper_arm"}`;
  lower: `${Side}_${"shin" | "forearm"}`;
  end: `${Side}_${"foot" | "hand"}`;
  tip: Anchor;
  /** The hinge bends about the upper bone's X, times this. */
  sign: 1 | -1;
  /** The upper bone stays within `range` of `middle`, which is in the trunk's axes. */
  middle: Vector3;
  range: number;
  mostTwist: number;
}

export const LEGS = SIDES.map(
  (side): Limb => ({
    side,
    isLeg: true,
    upper: `${side}_thigh`,
    lower: `${side}_shin`,
    end: `${side}_foot`,
    tip: { on: `${side}_toes`, at: [0, 0, 0.04] },
    sign: 1,
    middle: new Vector3(side === "left" ? 0.3 : -0.3, -0.6, 0.75).normalize(),
    range: 88 * DEG,
    mostTwist: 40 * DEG,
  }),
);
export const ARMS = SIDES.map(
  (side): Limb => ({
    side,
    isLeg: false,
    upper: `${side}_upper_arm`,
    lower: `${side}_forearm`,
    end: `${side}_hand`,
    tip: { on: `${side}_hand`, at: [0, -0.15, 0] },
    sign: -1,
    middle: new Vector3(side === "left" ? 0.8 : -0.8, 0, 0.6),
    range: 125 * DEG,
    mostTwist: 130 * DEG,
  }),
);
export const LIMBS = [...LEGS, ...ARMS];

const MOST_BEND = 150 * DEG;

/** Points the bones of a limb that has the demonstration's pose. A missing `lower` keeps its bend. */
export function pointLimb(posed: Posed, limb: Limb, upper: Vector3, lower?: Vector3): void {
  const middle = limb.middle.clone().applyQuaternion(posed.turn[limb.isLeg ? "pelvis" : "chest"]);
  const excess = middle.angleTo(upper) - limb.range;
  const wanted = upper.clone();
  if (excess > 0) wanted.applyAxisAngle(upper.clone().cross(middle).normalize(), excess);
  posed.rotate(limb.upper, untwisted(posed.direction(limb.upper, 0, -1, 0), middle, wanted));
  if (!lower) return;

  const local = lower.clone().applyQuaternion(posed.turn[limb.upper].clone().invert());
  const plane = Math.atan2(-limb.sign * local.x, -limb.sign * local.z);
  // A nearly straight limb does not show which way it is turned, nor does one that bends backward.
  const sureness =
    smoothstep(Math.acos(clamp(-local.y, -1, 1)), 15 * DEG, 40 * DEG) *
    (1 - smoothstep(Math.abs(plane), limb.mostTwist + 25 * DEG, Math.PI));
  const twist = sureness * clamp(plane, -limb.mostTwist, limb.mostTwist);
  posed.orient(limb.upper, posed.turn[limb.upper].clone().multiply(about(Y, twist)));
  const bend = bendTo(posed, limb, lower);
  setBend(posed, limb, bend < -150 * DEG ? MOST_BEND : clamp(bend, 0, MOST_BEND));
}

/**
 * The shortest swing spins wildly between opposite directions, as from a hanging arm to a raised
 * one. A long one therefore goes by way of the middle of the joint's range.
 */
function untwisted(from: Vector3, middle: Vector3, to: Vector3): Quaternion {
  const roundabout = swing(middle, to).multiply(swing(from, middle));
  return swing(from, to).slerp(roundabout, smoothstep(from.angleTo(to), 100 * DEG, 150 * DEG));
}

/**
 * Brings the limb's end to `target`, and keeps its twist. Near full stretch a centimetre is worth
 * 15° of bend, so the skin gives by up to `slack` before the hinge does.
 */
export function reach(posed: Posed, limb: Limb, target: Vector3, slack: number): void {
  const [root, hinge, end] = [posed.at[limb.upper], posed.at[limb.lower], posed.at[limb.end]];
  const [a, b, needed] = [root.distanceTo(hinge), hinge.distanceTo(end), root.distanceTo(target)];
  const span = clamp(root.distanceTo(end), needed - slack, needed + slack);
  const bend = Math.acos(clamp((span * span - a * a - b * b) / (2 * a * b), -1, 1));
  setBend(posed, limb, Math.min(bend, MOST_BEND));
  posed.aim(limb.upper, end, target);
  const rest = target.clone().sub(end).clampLength(0, slack);
  posed.move(limb.lower, rest.multiplyScalar(0.5));
  posed.move(limb.end, rest);
}

/** How far `target` is beyond the straight limb's end. */
export function shortfall({ at }: Posed, limb: Limb, target: Vector3): number {
  const [root, hinge, end] = [at[limb.upper], at[limb.lower], at[limb.end]];
  return Math.max(0, root.distanceTo(target) - root.distanceTo(hinge) - hinge.distanceTo(end));
}

function bendTo(posed: Posed, limb: Limb, lower: Vector3): number {
  const { y, z } = lower.clone().applyQuaternion(posed.turn[limb.upper].clone().invert());
  return Math.atan2(-limb.sign * z, -y);
}

function setBend(posed: Posed, limb: Limb, bend: number): void {
  const change = bend - bendTo(posed, limb, posed.direction(limb.lower, 0, -1, 0));
  posed.setLocal(limb.lower, about(X, limb.sign * change).multiply(posed.local(limb.lower)));
}
