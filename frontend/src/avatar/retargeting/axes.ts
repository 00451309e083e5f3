// The directions that describe a pose, whatever the size of the body and wherever it stands.
import { Matrix4, Quaternion, Vector3 } from "three";
import { type Pose, SIDES, type Side } from "../pose";
import { DEG, type Posed } from "../skeleton";

type Bone = "upper_arm" | "forearm" | "thigh" | "shin" | "foot";
/** Lines across the body point to its left. A limb's bone points away from the trunk. */
export type Axis = "trunk" | "hips" | "shoulders" | "ankles" | "ears" | "face" | `${Side}_${Bone}`;
export type AllAxes = Record<Axis, Vector3>;
export type Axes = Partial<AllAxes>;

export const LEG_BONES: Axis[] = ["left_thigh", "left_shin", "right_thigh", "right_shin"];
// Joints that are closer than this give no direction.
const SHORTEST_M = 0.03;
// A sensor with no heel sees a flat foot slope from the ankle to the toes.
const INSTEP = 28 * DEG;

export function seenAxes(pose: Pose): Axes {
  const joint = (name: string): Vector3 | undefined => {
    const point = pose.get(name);
    return point && new Vector3(...point);
  };
  const middle = (pair: string): Vector3 | undefined => {
    const [left, right] = SIDES.map((side) => joint(`${side}_${pair}`));
    return left && right && left.lerp(right, 0.5);
  };
  const across = (pair: string): Vector3 | undefined =>
    line(joint(`right_${pair}`), joint(`left_${pair}`));
  const axes: Axes = {
    trunk:
      line(middle("hip"), middle("shoulder")) ??
      line(joint("spine_base"), joint("spine_shoulder")) ??
      line(joint("left_hip"), joint("left_shoulder")) ??
      line(joint("right_hip"), joint("right_shoulder")),
    hips: across("hip"),
    shoulders: across("shoulder"),
    ankles: across("ankle"),
    ears: across("ear"),
    face: line(middle("ear"), joint("nose")),
  };
  for (const side of SIDES) {
    const bone = (from: string, to: string): Vector3 | undefined =>
      line(joint(`${side}_${from}`), joint(`${side}_${to}`));
    axes[`${side}_upper_arm`] = bone("shoulder", "elbow");
    axes[`${side}_forearm`] = bone("elbow", "wrist");
    axes[`${side}_thigh`] = bone("hip", "knee");
    const [shin, instep] = [bone("knee", "ankle"), bone("ankle", "foot")];
    axes[`${side}_shin`] = shin;
    axes[`${side}_foot`] =
      bone("heel", "foot") ??
      (shin && instep?.applyAxisAngle(shin.clone().cross(instep).normalize(), INSTEP));
  }
  return mapAxes(axes, (axis) => axis);
}

export function figureAxes(posed: Posed): AllAxes {
  const { at } = posed;
  const between = (from: Vector3, to: Vector3): Vector3 => to.clone().sub(from).normalize();
  const axes: Axes = {
    trunk: between(at.pelvis, posed.middle("upper_arm")),
    hips: between(at.right_thigh, at.left_thigh),
    shoulders: between(at.right_upper_arm, at.left_upper_arm),
    ankles: between(at.right_foot, at.left_foot),
    ears: posed.direction("head", 1, 0, 0),
    face: posed.direction("head", 0, -0.2, 1).normalize(),
  };
  for (const side of SIDES) {
    for (const bone of ["upper_arm", "forearm", "thigh", "shin"] as const) {
      axes[`${side}_${bone}`] = posed.direction(`${side}_${bone}`, 0, -1, 0);
    }
    axes[`${side}_foot`] = posed.direction(`${side}_foot`, 0, 0, 1);
  }
  return axes as AllAxes;
}

/** Leaves out those that were not seen. */
export function mapAxes(axes: Axes, change: (axis: Vector3) => Vector3): Axes {
  return Object.fromEntries(
    Object.entries(axes).flatMap(([name, axis]) => (axis ? [[name, change(axis.clone())]] : [])),
  );
}

/** Adds up those of `names` that were seen, and the same ones of `model`, so that the two compare. */
export function summed(seen: Axes, model: AllAxes, names: Axis[]): [Vector3, Vector3] | undefined {
  const known = names.filter((name) => seen[name]);
  const sum = (axes: Axes): Vector3 =>
    known.reduce((total, name) => total.add(axes[name] as Vector3), new Vector3());
  return known.length ? [sum(seen), sum(model)] : undefined;
}

/** The rotation that takes one pair of directions to another. The first of each is met exactly. */
export function rotationBetween(from: [Vector3, Vector3], to: [Vector3, Vector3]): Quaternion {
  return basis(...to).multiply(basis(...from).invert());
}

function basis(first: Vector3, second: Vector3): Quaternion {
  const x = first.clone().normalize();
  const z = x.clone().cross(second).normalize();
  const matrix = new Matrix4().makeBasis(x, z.clone().cross(x), z);
  return new Quaternion().setFromRotationMatrix(matrix).normalize();
}

function line(from?: Vector3, to?: Vector3): Vector3 | undefined {
  return from && to && from.distanceTo(to) > SHORTEST_M ? to.sub(from).normalize() : undefined;
}
