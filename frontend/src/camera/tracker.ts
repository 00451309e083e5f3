// The page's side of the pose tracker, which runs in a worker.
import { type Pose, poseOf } from "../avatar/pose";
import { Trouble } from "../session/source";
import { graphics } from "../shared/graphics";
import { AXES, JOINTS, type Sighting } from "./pose/channels";
import { within } from "./pose/gpu";
import type { Landmark } from "./pose/landmarks";
import type { Stance } from "./pose/person";
import type { Answer, Frame, Start } from "./pose/worker";

// A larger picture costs time, and the networks see only 256 pixels of it.
const LONGEST_SIDE_PX = 1280;
// A worker that ran out of memory may just fall silent.
const ANSWERS_WITHIN_MS = 20_000;
// By the postures of definitions, and of the library.
const STANCES: Record<string, Stance> = {
  standing: "standing",
  walking: "standing",
  chair: "seated",
  table: "seated",
  sitting: "seated",
  supine: "lying",
  prone: "lying",
  "side-lying": "lying",
  "all-fours": "lying",
};

export class Tracker {
  private readonly canvas = document.createElement("canvas");
  private worker: Worker | undefined;
  private abandon: (() => void) | undefined;
  private hasTracked = false;
  private isClosed = false;

  private constructor(private readonly settings: Start) {}

  /** The exercise's `posture` helps to tell the patient from anybody else in view. */
  static async open(posture = ""): Promise<Tracker> {
    const mayUseGpu = "gpu" in navigator && graphics() === "hardware";
    const tracker = new Tracker({ stance: STANCES[posture], mayUseGpu });
    try {
      await tracker.start().catch((error) => tracker.restartOnCpu(error));
      return tracker;
    } catch (error) {
      console.warn(error);
      tracker.close();
      throw notLoaded();
    }
  }

  /** One frame at a time, with rising times. */
  async track(video: HTMLVideoElement, t_s: number): Promise<Sighting> {
    const scale = Math.min(LONGEST_SIDE_PX / Math.max(video.videoWidth, video.videoHeight), 1);
    const width = Math.round(scale * video.videoWidth);
    const height = Math.round(scale * video.videoHeight);
    if (!width || !height) return { width, height, landmarks: [] };
    const pixels = this.pixelsOf(video, width, height);
    const frame: Frame = { picture: { width, height, pixels }, t_s };
    try {
      const landmarks = await within(ANSWERS_WITHIN_MS, this.ask(frame, [pixels.buffer]));
      this.hasTracked = true;
      return { width, height, landmarks };
    } catch (error) {
      return { width, height, landmarks: await this.restartOnCpu(error) };
    }
  }

  close(): void {
    this.isClosed = true;
    this.worker?.terminate();
    this.abandon?.();
  }

  private start(): Promise<Landmark[]> {
    this.worker?.terminate();
    this.worker = new Worker(new URL("pose/worker.js", import.meta.url));
    return this.ask(this.settings);
  }

  /** It gives up if the CPU has failed before its first frame. */
  private async restartOnCpu(error: unknown): Promise<Landmark[]> {
    if (this.isClosed || !(this.settings.mayUseGpu || this.hasTracked)) throw error;
    console.warn("The tracker starts again:", error);
    [this.settings.mayUseGpu, this.hasTracked] = [false, false];
    return this.start();
  }

  private ask(message: Start | Frame, transfer: Transferable[] = []): Promise<Landmark[]> {
    const worker = this.worker as Worker;
    return new Promise((resolve, reject) => {
      this.abandon = (): void => reject(new Error("The tracker was closed."));
      if (this.isClosed) return this.abandon();
      worker.onerror = (): void => reject(new Error("The tracker's worker failed."));
      worker.onmessage = ({ data }: MessageEvent<Answer>): void =>
        "failure" in data ? reject(new Error(data.failure)) : resolve(data.landmarks);
      worker.postMessage(message, transfer);
    });
  }

  private pixelsOf(video: HTMLVideoElement, width: number, height: number): Uint8ClampedArray {
    const { canvas } = this;
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d", { willReadFrequently: true });
    if (!context) throw new Error("The picture cannot be read.");
    context.drawImage(video, 0, 0, width, height);
    return context.getImageData(0, 0, width, height).data;
  }
}

export function notLoaded(): Trouble {
  return new Trouble(
    gettext("The movement tracker did not load. Check your internet connection, and try again."),
  );
}

export function seenPose(values: number[]): Pose {
  const visible = values.map((value, k) => {
    const first = k - (k % AXES.length);
    const [c = 0, u = 0, v = 0] = values.slice(first + 3, first + 6);
    return c >= 0.5 && Math.max(Math.abs(u - 0.5), Math.abs(v - 0.5)) < 0.5 ? value : null;
  });
  return poseOf(JOINTS, visible, AXES.length);
}
