// Small scenes, and what a sensor would see of a patient in them.
import { Euler, Quaternion, Vector3 } from "three";
import {
  type Demonstration,
  type Point,
  type Pose,
  type Segment,
  SIDES,
  type Solid,
} from "../../src/avatar/pose";
import { type Retargeted, Retargeter } from "../../src/avatar/retargeting/retargeter";
import { bySegment, DEG, Posed, SEGMENTS } from "../../src/avatar/skeleton";

/** Degrees about X, Y and Z in the parent's axes. A limb swings forward by a negative X. */
export type Angles = Partial<Record<Segment, Point>>;

const NEUTRAL: Record<string, Point> = {
  pelvis: [0, 0.91, 0],
  lumbar: [0, 1.01, 0],
  chest: [0, 1.17, 0],
  neck: [0, 1.46, 0],
  head: [0, 1.56, 0.01],
  clavicle: [0, 1.41, 0],
  upper_arm: [0.18, 1.41, 0],
  forearm: [0.18, 1.12, 0],
  hand: [0.18, 0.87, 0],
  thigh: [0.09, 0.91, 0],
  shin: [0.09, 0.49, 0],
  foot: [0.09, 0.08, 0],
  toes: [0.1, 0.025, 0.13],
};
const JOINTS = {
  shoulder: "upper_arm",
  elbow: "forearm",
  wrist: "hand",
  hip: "thigh",
  knee: "shin",
  ankle: "foot",
  foot: "toes",
} as const;

export function turned(...degrees: Point): Quaternion {
  return new Quaternion().setFromEuler(new Euler(...(degrees.map((one) => one * DEG) as Point)));
}

/** The segment `on` is put `at` that place. */
export function body(
  angles: Angles,
  on: Segment = "left_foot",
  at: Point = [0.09, 0.08, 0],
): Posed {
  const origins = bySegment((segment) => {
    const [x, y, z] = NEUTRAL[segment.replace(/left_|right_/, "")] as Point;
    return new Vector3(segment.startsWith("right") ? -x : x, y, z);
  });
  const posed = new Posed(
    origins,
    bySegment(() => new Quaternion()),
    [0.25, 0.25],
  );
  const all: Angles = { left_upper_arm: [0, 0, 12], right_upper_arm: [0, 0, -12], ...angles };
  for (const segment of SEGMENTS) posed.setLocal(segment, turned(...(all[segment] ?? [0, 0, 0])));
  posed.move("pelvis", new Vector3(...at).sub(posed.at[on]));
  return posed;
}

export function box(at: Point, size: Point): Solid {
  return {
    shape: "box",
    at,
    size,
    round: 0,
    turn: [0, 0, 0, 1],
    colour: "#888888",
    on: null,
    prop: "",
  };
}

/** `pose` is given 0 at rest and 1 at the top. */
export function scene(
  posture: string,
  pose: (share: number) => Posed,
  solids: Solid[] = [],
  holding: Segment[] = [],
): Demonstration {
  const frames = Array.from({ length: 21 }, (_, k) => {
    const { at, turn, curl } = pose(Math.sin((Math.PI * k) / 20) ** 2);
    return [...SEGMENTS.flatMap((one) => [...at[one], ...turn[one]]), ...curl];
  });
  return {
    joints: [],
    segments: SEGMENTS,
    frames,
    timeline: [
      [0, 0],
      [2, 10],
      [5, 10],
      [7, 20],
      [8, 20],
    ],
    top: 10,
    last: 20,
    hold: { seconds: 30, shown_s: 3 },
    solids,
    cords: [],
    arrows: [],
    in_socks: false,
    marked: [],
    goal: null,
    view: { yaw_deg: 0, pitch_deg: 8, centre: [0, 0.87, 0], size: [0.9, 1.8, 0.4] },
    figure: { url: "", sock: "", skin: "#ffffff", mark: "#ffff00", mark_share: 1 },
    still: null,
    live: { posture, side: "right", both_ways: false, holding },
  };
}

interface Sensor {
  camera?: Quaternion;
  /** Each coordinate is off by up to this, in metres. */
  noise?: number;
  hidden?: RegExp;
}

let seed = 1;

/** A patient a little smaller than the figure, with the hips at the origin, as a webcam has them. */
export function seen(
  posed: Posed,
  { camera = new Quaternion(), noise = 0, hidden }: Sensor = {},
): Pose {
  const pose: Pose = new Map();
  const jitter = (): number => {
    seed = (seed * 16807) % 2147483647;
    return noise * (seed / 2 ** 30 - 1);
  };
  for (const side of SIDES) {
    for (const [joint, segment] of Object.entries(JOINTS)) {
      const point = posed.at[`${side}_${segment}`].clone().sub(posed.at.pelvis).multiplyScalar(0.9);
      point.applyQuaternion(camera).add(new Vector3(jitter(), jitter(), jitter()));
      if (!hidden?.test(`${side}_${joint}`)) pose.set(`${side}_${joint}`, point.toArray());
    }
  }
  return pose;
}

/** A second at rest, a second's movement, and half a second at its end, at 10 Hz. */
export function followed(
  shown: Demonstration,
  patient: (share: number) => Posed,
  sensor?: Sensor,
): Retargeted[] {
  const retargeter = new Retargeter(shown);
  return Array.from({ length: 26 }, (_, k) =>
    retargeter.follow(seen(patient(Math.min(1, Math.max(0, k / 10 - 1))), sensor), 0.1),
  );
}
