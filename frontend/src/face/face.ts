// Measures the face once a second, in a Web Worker. If that fails, measuring stops.
import type { Sighting } from "../camera/pose/channels";
import { LEAST_WIDTH_PX } from "./measures";
import type { Crop } from "./worker";

const EVERY_MS = 1000;
const CROP_PX = 256;
// In the body's landmarks.
const [NOSE, LEFT_EYE, RIGHT_EYE, LEFT_EAR, RIGHT_EAR] = [0, 3, 6, 7, 8];
const CROP_IN_EARS = 2.6;

export class Face {
  private readonly worker = new Worker(new URL("face_mesh/worker.js", import.meta.url));
  private dueAt = 0;
  private busy = false;

  constructor(private readonly video: HTMLVideoElement) {}

  /** The mesh finds only a face that fills much of its picture. The body says where, and whose. */
  see(
    capturedAt: number,
    { landmarks, width }: Sighting,
    onMeasured: (values: number[]) => void,
  ): void {
    if (capturedAt < this.dueAt || this.busy || !landmarks.length) return;
    this.dueAt = Math.max(this.dueAt + EVERY_MS, capturedAt + 0.6 * EVERY_MS);
    const scale = this.video.videoWidth / width;
    const at = (k: number): [number, number] => [
      (landmarks[k]?.x ?? 0) * scale,
      (landmarks[k]?.y ?? 0) * scale,
    ];
    const apart = (a: number, b: number): number =>
      Math.hypot(at(a)[0] - at(b)[0], at(a)[1] - at(b)[1]);
    if (apart(LEFT_EYE, RIGHT_EYE) < 0.6 * LEAST_WIDTH_PX) return;
    const [sizePx, [x, y]] = [CROP_IN_EARS * apart(LEFT_EAR, RIGHT_EAR), at(NOSE)];
    this.busy = true;
    this.worker.onmessage = ({ data }: MessageEvent<number[]>): void => {
      this.busy = false;
      if (!data.some(Number.isNaN)) onMeasured(data);
    };
    this.cut(x - sizePx / 2, y - sizePx / 2, sizePx).catch(console.warn);
  }

  stop(): void {
    this.worker.terminate();
  }

  private async cut(left: number, top: number, sizePx: number): Promise<void> {
    const canvas = new OffscreenCanvas(CROP_PX, CROP_PX);
    canvas
      .getContext("2d")
      ?.drawImage(this.video, left, top, sizePx, sizePx, 0, 0, CROP_PX, CROP_PX);
    const crop: Crop = { image: canvas.transferToImageBitmap(), sizePx };
    this.worker.postMessage(crop, [crop.image]);
  }
}
