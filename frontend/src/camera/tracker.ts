// Loads MediaPipe's pose tracker, and converts its landmarks to our channels.
import type { Options, Results, Pose as Tracker } from "@mediapipe/pose";
import { type Pose, poseOf } from "../avatar/pose";
import { Trouble } from "../session/source";
import { graphics } from "../shared/graphics";

// The tracker's landmarks for each joint, left and right being the person's own.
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
const JOINTS = Object.keys(LANDMARKS);
const AXES = ["x", "y", "z", "c", "u", "v"];
export const CHANNELS = [
  ...JOINTS.flatMap((j) => AXES.map((axis) => `${j}.${axis}`)),
  "picture.aspect",
];

export function checkGraphics(): void {
  if (graphics() === "none") {
    throw new Trouble(
      gettext(
        "This browser cannot follow movement, because WebGL is switched off. Try Chrome, Edge or Firefox.",
      ),
    );
  }
}

export function loadTracker(): Promise<Tracker> {
  // The engine filters for itself; the tracker's own smoothing would only add lag.
  const options: Options = { modelComplexity: 1, smoothLandmarks: false };
  return loadSolution<Tracker>("pose", "Pose", options);
}

interface Solution {
  setOptions(options: object): void;
  initialize(): Promise<void>;
}

/** One of MediaPipe's trackers. Each is a classic script, which defines the class `name`. */
export async function loadSolution<Loaded extends Solution>(
  folder: string,
  name: string,
  options: object,
): Promise<Loaded> {
  checkGraphics();
  const files = new URL(`${folder}/`, import.meta.url).href;
  try {
    await new Promise((onload, onerror) => {
      const src = `${files}${folder}.js`;
      document.head.append(
        Object.assign(document.createElement("script"), { src, onload, onerror }),
      );
    });
    const tracker: Loaded = new (Reflect.get(window, name))({
      locateFile: (file: string): string => files + file,
    });
    tracker.setOptions({ ...options, useCpuInference: graphics() !== "hardware" });
    await tracker.initialize();
    return tracker;
  } catch {
    throw new Trouble(
      gettext("The movement tracker did not load. Check your internet connection, and try again."),
    );
  }
}

/** The tracker's Y points down and its Z away; ours point up and toward the camera. */
export function valuesOf({ poseLandmarks, poseWorldLandmarks }: Results, aspect: number): number[] {
  const values = Object.values(LANDMARKS).flatMap((index) => {
    const [world, seen] = [poseWorldLandmarks?.[index], poseLandmarks?.[index]];
    if (!world || !seen) return AXES.map(() => Number.NaN);
    return [world.x, -world.y, -world.z, seen.visibility ?? 1, seen.x, seen.y];
  });
  return [...values, aspect].map((value) => Math.round(value * 1e4) / 1e4 + 0);
}

export function seenPose(values: number[]): Pose {
  const visible = values.map((value, k) => {
    const first = k - (k % AXES.length);
    const [c = 0, u = 0, v = 0] = values.slice(first + 3, first + 6);
    return c >= 0.5 && Math.max(Math.abs(u - 0.5), Math.abs(v - 0.5)) < 0.5 ? value : null;
  });
  return poseOf(JOINTS, visible, AXES.length);
}
