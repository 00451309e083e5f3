// The tracker's landmarks as a recording's channels.
import type { Landmark } from "./landmarks";

// The landmark of each joint, left and right being the person's own.
const LANDMARKS: Record<string, number> = {
  left_shoulder: 11,
  right_shoulder: 12,
  left_elbow: 13,
  right_elbow: 14,
  left_wrist: 15,
  right_wrist: 16,
  left_hand: 19,
  right_hand: 20,
  left_hip: 23,
  right_hip: 24,
  left_knee: 25,
  right_knee: 26,
  left_ankle: 27,
  right_ankle: 28,
  left_foot: 31,
  right_foot: 32,
  nose: 0,
  left_ear: 7,
  right_ear: 8,
  left_heel: 29,
  right_heel: 30,
};
export const JOINTS = Object.keys(LANDMARKS);
export const AXES = ["x", "y", "z", "c", "u", "v"];
export const CHANNELS = [
  ...JOINTS.flatMap((j) => AXES.map((axis) => `${j}.${axis}`)),
  "picture.aspect",
];
export const CSV_HEADER = ["t_s", ...CHANNELS].join();

/** What the tracker made of a picture of that size. It has no landmarks if nobody was seen. */
export interface Sighting {
  width: number;
  height: number;
  landmarks: Landmark[];
}

/** The tracker's Y points down and its Z away; ours point up and toward the camera. */
export function valuesOf({ width, height, landmarks }: Sighting): number[] {
  const values = Object.values(LANDMARKS).flatMap((index) => {
    const seen = landmarks[index];
    if (!seen) return AXES.map(() => Number.NaN);
    const [x, y, z] = seen.world;
    return [x, -y, -z, seen.visibility, seen.x / width, seen.y / height];
  });
  return [...values, width / height].map((value) => Math.round(value * 1e4) / 1e4 + 0);
}

export function csvLine(t_s: number, sighting: Sighting): string {
  return [
    t_s.toFixed(4),
    ...valuesOf(sighting).map((one) => (Number.isNaN(one) ? "" : one)),
  ].join();
}
