// The types of a tracked pose and of a scene. Pages import this before three.js is loaded.

export type Side = "left" | "right";
export type Point = [number, number, number];
/** The joints that were seen, in metres on the sensor's axes. */
export type Pose = Map<string, Point>;
export type Numbers = ArrayLike<number | null>;

type Central = "pelvis" | "lumbar" | "chest" | "neck" | "head";
type OfLimb = "clavicle" | "upper_arm" | "forearm" | "hand" | "thigh" | "shin" | "foot" | "toes";
export type Segment = Central | `${Side}_${OfLimb}`;

/** A point of the room, or one that rides `on` a segment. */
export interface Anchor {
  on: Segment | null;
  at: Point;
}

export interface Solid extends Anchor {
  shape: "box" | "cylinder" | "cone" | "sphere";
  size: Point;
  round: number;
  turn: [number, number, number, number];
  colour: string;
  prop: string;
}

export interface Cord {
  start: Anchor;
  end: Anchor;
  radius: number;
  overhang: number;
  colour: string;
}

export interface View {
  yaw_deg: number;
  pitch_deg: number;
  centre: Point;
  size: Point;
}

/** The model's address, its skin and socks, and the colour that the working part takes a share of. */
export interface Look {
  url: string;
  skin: string;
  sock: string;
  mark: string;
  mark_share: number;
}

/** What the server sends of an exercise's movement. `motion/figure/scene.py` explains it. */
export interface Demonstration {
  joints: string[];
  segments: Segment[];
  frames: number[][];
  timeline: [number, number][];
  top: number;
  last: number;
  hold: { seconds: number; shown_s: number } | null;
  solids: Solid[];
  cords: Cord[];
  arrows: Solid[];
  in_socks: boolean;
  marked: Segment[];
  goal: { at: Point[] } | null;
  view: View;
  figure: Look;
  still: string | null;
  /** The second scene, when each side has its turn. */
  other_side?: Demonstration;
  live: { posture: string; side: Side; both_ways: boolean; holding: Segment[] };
}

export const SIDES: Side[] = ["left", "right"];

export function poseOf(joints: string[], values: Numbers, stride = 3): Pose {
  const pose: Pose = new Map();
  joints.forEach((joint, k) => {
    const point = [0, 1, 2].map((axis) => values[k * stride + axis] ?? Number.NaN);
    if (point.every(Number.isFinite)) pose.set(joint, point as Point);
  });
  return pose;
}

/** The same joint or segment on the body's other side. */
export function opposite<Name extends string>(name: Name): Name {
  return name.replace(/^(left|right)/, (side) => (side === "left" ? "right" : "left")) as Name;
}

/** The scene of the side that is due, if that side has one of its own. */
export function sceneFor(demonstration: Demonstration, side?: string | null): Demonstration {
  const { other_side } = demonstration;
  return other_side && other_side.live.side === side ? other_side : demonstration;
}

/** Somebody who is seen from behind is copied as they are, and not as in a mirror. */
export function facesViewer({ view }: Demonstration): boolean {
  return Math.abs(view.yaw_deg) <= 110;
}

export function isLying({ live }: Demonstration): boolean {
  return ["supine", "prone", "side-lying", "all-fours"].includes(live.posture);
}
