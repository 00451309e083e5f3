// Turns the directions that were seen into the segments' rotations, within the joints' limits.
import { MathUtils, Quaternion, type Vector3 } from "three";
import { type Segment, SIDES } from "../pose";
import { about, DEG, type Posed, swing, X } from "../skeleton";
import { type AllAxes, type Axes, rotationBetween } from "./axes";
import { LEGS, LIMBS, pointLimb } from "./limbs";
import type { Reference } from "./reference";

const { clamp } = MathUtils;
// A joint that moves this much in the demonstration is worth following in spite of its noise.
const WORKS = 8 * DEG;
const MOST = { twist: 50 * DEG, roll: 20 * DEG, hike: 15 * DEG, neck: 70 * DEG };
const CLAVICLE_M = 0.18;

export class Rotations {
  private readonly working: Set<Segment>;
  private readonly staysSeated: boolean;

  constructor(
    private readonly reference: Reference,
    private readonly isLying: boolean,
  ) {
    const { left_thigh, right_thigh, trunk } = reference.axes;
    this.staysSeated =
      !isLying &&
      trunk.y > 0.7 &&
      Math.min(left_thigh.y, right_thigh.y) > -0.4 &&
      reference.travel("pelvis") < 0.05;
    const noisy: Segment[] = ["left_foot", "right_foot", "left_clavicle", "right_clavicle"];
    this.working = new Set(noisy.filter((segment) => reference.motion(segment) > WORKS));
    // The collarbones also rise with the arms, and then the demonstration has them right.
    if (SIDES.some((side) => reference.motion(`${side}_upper_arm`) > 45 * DEG)) {
      for (const side of SIDES) this.working.delete(`${side}_clavicle`);
    }
  }

  /** `seen` is in the scene's axes. `shrug` is how far the shoulders have risen, in metres. */
  of(seen: Axes, shrug: number): Posed {
    const { posed: model, axes } = this.reference;
    const posed = model.clone();
    this.trunk(posed, seen, axes);
    this.shoulders(posed, seen, axes, shrug);
    if (seen.ears && seen.face && !this.isLying) this.head(posed, seen.ears, seen.face);
    for (const leg of LEGS) posed.orient(leg.upper, model.turn[leg.upper]);
    for (const limb of LIMBS) {
      const upper = seen[limb.upper];
      if (upper) pointLimb(posed, limb, upper, seen[limb.lower]);
    }
    if (this.staysSeated) this.restThighs(posed);
    for (const side of SIDES) {
      const sole = seen[`${side}_foot`];
      if (sole && this.working.has(`${side}_foot`)) {
        const { y, z } = sole.clone().applyQuaternion(posed.turn[`${side}_shin`].clone().invert());
        posed.setLocal(`${side}_foot`, about(X, clamp(Math.atan2(-y, z), -30 * DEG, 50 * DEG)));
      }
    }
    return posed;
  }

  /** The demonstration's spine is turned as a whole, so it keeps its curve. */
  private trunk(posed: Posed, seen: Axes, axes: AllAxes): void {
    const model = this.reference.posed;
    const up = seen.trunk ?? axes.trunk;
    const most = this.isLying ? MOST.roll : Math.PI;
    const hips = seen.hips
      ? rotationBetween([axes.hips, axes.trunk], [seen.hips, up])
      : rotationBetween([axes.trunk, axes.hips], [up, axes.hips]);
    const pelvis = new Quaternion().rotateTowards(hips, most);
    const shoulders = seen.shoulders ?? axes.shoulders.clone().applyQuaternion(pelvis);
    const upper = rotationBetween([axes.trunk, axes.shoulders], [up, shoulders]);
    const chest = pelvis
      .clone()
      .rotateTowards(new Quaternion().rotateTowards(upper, most), MOST.twist);
    posed.rotate("pelvis", pelvis);
    posed.orient("lumbar", pelvis.clone().slerp(chest, 0.6).multiply(model.turn.lumbar));
    posed.orient("chest", chest.clone().multiply(model.turn.chest));
    const line = axes.trunk.clone().applyQuaternion(chest);
    const length = posed.middle("upper_arm").distanceTo(posed.at.pelvis);
    posed.aim("lumbar", posed.middle("upper_arm"), line.setLength(length).add(posed.at.pelvis));
  }

  private shoulders(posed: Posed, seen: Axes, axes: AllAxes, shrug: number): void {
    if (!seen.shoulders || this.isLying) return;
    const slope = seen.shoulders.dot(seen.trunk ?? axes.trunk) - axes.shoulders.dot(axes.trunk);
    const forward = posed.direction("chest", 0, 0, 1);
    for (const side of SIDES) {
      const clavicle: Segment = `${side}_clavicle`;
      let lift = clamp(slope, -MOST.hike, MOST.hike);
      if (this.working.has(clavicle)) {
        posed.setLocal(clavicle, this.reference.frames[0].local(clavicle));
        lift += (side === "left" ? 1 : -1) * Math.min(shrug / CLAVICLE_M, 22 * DEG);
      }
      const arm = posed.turn[`${side}_upper_arm`].clone();
      posed.rotate(clavicle, about(forward, lift));
      posed.orient(`${side}_upper_arm`, arm);
    }
  }

  /** A webcam reads a seated thigh as sloping down. The seat says otherwise, and the knee keeps its bend. */
  private restThighs(posed: Posed): void {
    for (const { upper } of LEGS) {
      const own = posed.direction(upper, 0, -1, 0);
      const least = this.reference.frames[0].direction(upper, 0, -1, 0);
      if (own.y >= least.y) continue;
      const level = own
        .clone()
        .setY(0)
        .lerp(least, 0.3)
        .setY(0)
        .setLength(Math.hypot(least.x, least.z));
      posed.rotate(upper, swing(own, level.setY(least.y)));
    }
  }

  private head(posed: Posed, ears: Vector3, face: Vector3): void {
    const { posed: model, axes } = this.reference;
    const seen = rotationBetween([axes.ears, axes.face], [ears, face]).multiply(model.turn.head);
    const head = posed.turn.chest.clone().rotateTowards(seen, MOST.neck);
    posed.orient("neck", posed.turn.chest.clone().slerp(head, 0.5));
    posed.orient("head", head);
  }
}
