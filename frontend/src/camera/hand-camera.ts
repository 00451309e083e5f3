// Hand tracking with MediaPipe. Only the landmarks leave the browser, never a picture.
import type { Results } from "@mediapipe/hands";
import type { Pose, Side } from "../avatar/pose";
import type { Source, Trouble } from "../session/source";
import { Camera } from "./camera";
import { HandTracker } from "./hand-tracker";
import { checkGraphics } from "./webgl";

const [LANDMARKS, WIDTH_PX] = [21, 640];
// In widths of the picture. The tracker can take a fist or an upturned palm for the other hand.
const SAME_HAND_WITHIN = 0.12;

export class HandCamera implements Source {
  readonly channels: string[];
  private wrist: { x: number; y: number } | undefined;

  private constructor(
    private readonly video: HTMLVideoElement,
    private readonly camera: Camera,
    private readonly tracker: HandTracker,
    private readonly side: Side,
  ) {
    const points = Array.from({ length: LANDMARKS }, (_, k) => `${side}_hand.${k}`);
    this.channels = points.flatMap((point) => ["x", "y", "z"].map((axis) => `${point}.${axis}`));
  }

  static async open(
    video: HTMLVideoElement,
    side: Side,
    onTrouble: (trouble: Trouble) => void,
  ): Promise<HandCamera> {
    checkGraphics();
    const camera = await Camera.open(video, WIDTH_PX, onTrouble);
    return new HandCamera(video, camera, await camera.awaiting(HandTracker.open()), side);
  }

  start(onFrame: (capturedAt: number, values: number[], pose: Pose) => void): void {
    this.camera.track(async (capturedAt) => {
      const results = await this.tracker.track(this.video);
      if (!this.camera.isStopped) onFrame(capturedAt, this.valuesOf(results), new Map());
    });
  }

  stop(): void {
    this.camera.stop();
    this.tracker.close();
  }

  /** The other hand is ignored, so that it cannot play in place of the affected one. */
  private valuesOf({
    multiHandedness,
    multiHandLandmarks,
    multiHandWorldLandmarks,
  }: Results): number[] {
    // The tracker names hands as in a mirror, and gets the picture as it is.
    const label = this.side === "right" ? "Left" : "Right";
    const named = (multiHandedness ?? []).findIndex((one) => one.label === label);
    const last = this.wrist;
    const near = (multiHandLandmarks ?? []).findIndex(
      ([wrist]) =>
        wrist && last && Math.hypot(wrist.x - last.x, wrist.y - last.y) < SAME_HAND_WITHIN,
    );
    const index = named >= 0 ? named : near;
    this.wrist = multiHandLandmarks?.[index]?.[0];
    const points = multiHandWorldLandmarks?.[index];
    if (!points) return this.channels.map(() => Number.NaN);
    return points
      .flatMap(({ x, y, z }) => [x, -y, -z])
      .map((value) => Math.round(value * 1e4) / 1e4 + 0);
  }
}
