// Keeps hands and feet on what they rest on, and limbs out of the furniture and the body.
import { Line3, MathUtils, Vector3 } from "three";
import { type Anchor, type Demonstration, isLying, SIDES } from "../pose";
import type { Room } from "../room";
import { about, type Posed } from "../skeleton";
import { LIMBS, type Limb, reach, shortfall } from "./limbs";
import type { Reference } from "./reference";
import { LEG_SLACK_M, type Pin } from "./support";

const { lerp, smoothstep } = MathUtils;
// The shoulder blade slides this far to keep a hand on its support.
const SHOULDER_GIVE_M = 0.08;
const SWIVEL_STEPS = 6;

/** `pins` are the feet that the figure stands on. */
export function settleLimbs(
  posed: Posed,
  pins: Map<Limb, Pin>,
  reference: Reference,
  room: Room,
  demonstration: Demonstration,
): void {
  const model = reference.posed;
  for (const limb of LIMBS) {
    const [end, shown] = [posed.at[limb.end], model.at[limb.end]];
    const contact = reference.contact(limb);
    // A limb that is plainly somewhere else is shown there, unless it is what steadies the patient.
    const near = 1 - smoothstep(end.distanceTo(shown), 0.2, 0.32);
    const steadies = limb.isLeg
      ? reference.isOnBothFeet && !isLying(demonstration)
      : demonstration.live.holding.includes(limb.end);
    const pin = pins.get(limb) ?? { at: shown, firmness: steadies ? 1 : contact.planted * near };
    // A foot a little off the ground is the sensor's error, unless it is the wrong leg being lifted.
    const doubt = pins.has(limb) ? lerp(0.03, 0.2, smoothstep(reference.progress, 0.2, 0.5)) : 0.1;
    const resting = contact.resting * (1 - smoothstep(end.y - shown.y, doubt, 2 * doubt));

    const turn = posed.turn[limb.end].clone();
    const placed = Math.max(pin.firmness, resting);
    if (pin.firmness < 1) clearLimb(posed, limb, model, room);
    const target = end.clone().setY(lerp(end.y, shown.y, resting));
    target.lerp(pin.at, pin.firmness);
    if (!limb.isLeg) {
      const give = pin.firmness * Math.min(shortfall(posed, limb, target), SHOULDER_GIVE_M);
      posed.move(limb.upper, target.clone().sub(posed.at[limb.upper]).setLength(give));
    }
    reach(posed, limb, target, LEG_SLACK_M);
    if (placed > 0) posed.orient(limb.end, turn.slerp(model.turn[limb.end], placed));
    if (pin.firmness < 1) clearEnd(posed, limb, model, room);
    swivelClear(posed, limb, model, room);
  }
}

/** Lifts a limb that nothing holds out of the furniture, by its knee or elbow and then by its end. */
export function clearLimb(posed: Posed, limb: Limb, model: Posed, room: Room): void {
  const hinge = posed.at[limb.lower];
  const out = hingeEscape(posed, limb, model, room);
  if (!limb.isLeg) out.add(outOfBody(posed, hinge, 0.035));
  posed.aim(limb.upper, hinge, out.add(hinge));
  if (!limb.isLeg) {
    for (const point of [() => posed.at[limb.end], () => posed.point(limb.tip)]) {
      reach(posed, limb, outOfBody(posed, point(), 0.025).add(posed.at[limb.end]), LEG_SLACK_M);
    }
  }
  clearEnd(posed, limb, model, room);
}

function clearEnd(posed: Posed, limb: Limb, model: Posed, room: Room): void {
  const [end, turn] = [posed.at[limb.end], posed.turn[limb.end].clone()];
  const heel: Anchor = { on: limb.end, at: limb.isLeg ? [0, -0.04, -0.03] : [0, 0, 0] };
  const out = room.escape(posed.point(heel), 0.04, model.point(heel));
  out.add(room.escape(posed.point(limb.tip).add(out), 0.03, model.point(limb.tip)));
  if (!out.lengthSq()) return;
  reach(posed, limb, out.add(end), LEG_SLACK_M);
  posed.orient(limb.end, turn);
}

function hingeEscape(posed: Posed, limb: Limb, model: Posed, room: Room): Vector3 {
  const out = room.escape(posed.at[limb.lower], limb.isLeg ? 0.06 : 0.04, model.at[limb.lower]);
  if (!limb.isLeg) return out;
  // A knee is beyond the edge of the seat that its thigh lies on.
  const thigh: Anchor = { on: limb.upper, at: [0, -0.21, 0] };
  const halfway = posed.point(thigh).addScaledVector(out, 0.5);
  return out.addScaledVector(room.escape(halfway, 0.07, model.point(thigh)), 2);
}

/** With both ends in place, a sunken knee or elbow can still swing round to where it is shown. */
function swivelClear(posed: Posed, limb: Limb, model: Posed, room: Room): void {
  const turn = posed.turn[limb.end].clone();
  const axis = posed.at[limb.end].clone().sub(posed.at[limb.upper]).normalize();
  const [own, shown] = [posed, model].map((one) =>
    one.direction(limb.upper, 0, 0, 1).projectOnPlane(axis),
  ) as [Vector3, Vector3];
  const whole = Math.atan2(own.clone().cross(shown).dot(axis), own.dot(shown));
  for (let step = 0; step < SWIVEL_STEPS; step++) {
    if (hingeEscape(posed, limb, model, room).length() < 0.01) break;
    posed.rotate(limb.upper, about(axis, whole / SWIVEL_STEPS));
  }
  // One that already points that way is straightened instead.
  const [hinge, end] = [posed.at[limb.lower], posed.at[limb.end].clone()];
  posed.aim(limb.upper, hinge, hingeEscape(posed, limb, model, room).add(hinge));
  posed.aim(limb.lower, posed.at[limb.end], end);
  posed.orient(limb.end, turn);
}

/** The patient may be slimmer than the figure, whose arms would then hang inside it. */
function outOfBody(posed: Posed, point: Vector3, radius: number): Vector3 {
  const moved = point.clone();
  for (const side of SIDES) {
    const hip = posed.at[`${side}_thigh`];
    const ribs = posed.point({ on: "chest", at: [side === "left" ? 0.04 : -0.04, 0.14, 0] });
    const capsules: [Line3, number][] = [
      [new Line3(hip, ribs), 0.1],
      [new Line3(hip, posed.at[`${side}_shin`]), 0.075],
    ];
    for (const [line, thickness] of capsules) {
      const nearest = line.closestPointToPoint(moved, true, new Vector3());
      moved
        .sub(nearest)
        .clampLength(thickness + radius, Infinity)
        .add(nearest);
    }
  }
  return moved.sub(point);
}
