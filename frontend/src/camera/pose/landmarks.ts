// BlazePose's landmark network: fits a body to a region of the picture.
import { type Network, sigmoid } from "./network";
import {
  cut,
  distance,
  type Input,
  inPicture,
  type Picture,
  type Point,
  type Region,
} from "./region";

const INPUT: Input = { side: 256, black: 0, outside: "edge" };
// The network gives 39 points. After the body's come two that say where to look next.
const [POINTS, OF_BODY, HIPS, CROWN] = [39, 33, 33, 34];
// A point's values: x, y, z, visibility and presence.
const VALUES = 5;
const LEAST_PRESENCE = 0.5;
const [HEATMAP_SIDE, HEATMAP_REACH, LEAST_HEAT] = [64, 3, 0.5];

// The left one of each pair. The right one follows it.
export const [SHOULDER, ELBOW, WRIST, HIP, KNEE, ANKLE] = [11, 13, 15, 23, 25, 27];
export const JOINTS = [SHOULDER, ELBOW, WRIST, HIP, KNEE, ANKLE].flatMap((k) => [k, k + 1]);

/** In pixels. `world` is in metres from the hips: right, down and away from the camera. */
export interface Landmark extends Point {
  visibility: number;
  world: [number, number, number];
}

export interface Body {
  landmarks: Landmark[];
  hips: Point;
  crown: Point;
  /** The mean heat at the joints, from 0 to 1. It is low for a wrong fit, which can be "visible". */
  sureness: number;
}

/** The width of the circle that holds the body: about its height, when standing. */
export function spanOf({ hips, crown }: Body): number {
  return Math.max(2 * distance(hips, crown), 1);
}

export function isPresent([, presence]: Float32Array[]): boolean {
  return (presence?.[0] ?? 0) >= LEAST_PRESENCE;
}

export async function fit(
  network: Network,
  picture: Picture,
  region: Region,
): Promise<Body | undefined> {
  const outputs = await network(cut(picture, region, INPUT));
  if (!isPresent(outputs)) return undefined;
  const [points, , heatmap, world] = outputs as [Float32Array, unknown, Float32Array, Float32Array];
  const [cos, sin] = [Math.cos(region.turn), Math.sin(region.turn)];
  const found = Array.from({ length: CROWN + 1 }, (_, k) => {
    const [x = 0, y = 0] = points.subarray(k * VALUES);
    return refined(heatmap, k, x / INPUT.side, y / INPUT.side);
  });
  const place = (k: number): Point => {
    const { x, y } = found[k] as Refined;
    return inPicture(region, x, y);
  };
  const landmarks = Array.from({ length: OF_BODY }, (_, k): Landmark => {
    const [x = 0, y = 0, z = 0] = world.subarray(k * 3);
    const visibility = sigmoid(points[k * VALUES + 3] as number);
    return { ...place(k), visibility, world: [cos * x - sin * y, sin * x + cos * y, z] };
  });
  const sureness = JOINTS.reduce((sum, k) => sum + (found[k] as Refined).heat / JOINTS.length, 0);
  return { landmarks, hips: place(HIPS), crown: place(CROWN), sureness };
}

interface Refined extends Point {
  heat: number;
}

/** Moves a point to the centre of the heat around it, if there is enough. */
function refined(heatmap: Float32Array, point: number, x: number, y: number): Refined {
  const [column, row] = [Math.trunc(x * HEATMAP_SIDE), Math.trunc(y * HEATMAP_SIDE)];
  const last = HEATMAP_SIDE - 1;
  if (Math.min(column, row) < 0 || Math.max(column, row) > last) return { x, y, heat: 0 };
  const [left, right] = [
    Math.max(column - HEATMAP_REACH, 0),
    Math.min(column + HEATMAP_REACH, last),
  ];
  const [top, bottom] = [Math.max(row - HEATMAP_REACH, 0), Math.min(row + HEATMAP_REACH, last)];
  let [total, most, across, down] = [0, 0, 0, 0];
  for (let r = top; r <= bottom; r++) {
    for (let c = left; c <= right; c++) {
      const heat = sigmoid(heatmap[(r * HEATMAP_SIDE + c) * POINTS + point] as number);
      total += heat;
      most = Math.max(most, heat);
      across += heat * c;
      down += heat * r;
    }
  }
  if (most < LEAST_HEAT) return { x, y, heat: most };
  return { x: across / total / HEATMAP_SIDE, y: down / total / HEATMAP_SIDE, heat: most };
}
