// Pose tracking on the call's own camera stream. Stopping leaves the camera on.
import type { Pose } from "../avatar/pose";
import { eachFrame } from "../camera/frames";
import { CHANNELS, valuesOf } from "../camera/pose/channels";
import { seenPose, Tracker } from "../camera/tracker";
import type { Source, Trouble } from "../session/source";

export class CallSource implements Source {
  readonly channels = CHANNELS;
  private readonly running = new AbortController();

  private constructor(
    private readonly video: HTMLVideoElement,
    private readonly tracker: Tracker,
    private readonly onTrouble: (trouble: Trouble) => void,
  ) {}

  static async open(
    video: HTMLVideoElement,
    posture: string,
    onTrouble: (trouble: Trouble) => void,
  ): Promise<CallSource> {
    return new CallSource(video, await Tracker.open(posture), onTrouble);
  }

  start(onFrame: (capturedAt: number, values: number[], pose: Pose) => void): void {
    const track = async (capturedAt: number): Promise<void> => {
      const values = valuesOf(await this.tracker.track(this.video, capturedAt / 1000));
      onFrame(capturedAt, values, seenPose(values));
    };
    eachFrame(this.video, this.running.signal, track, this.onTrouble);
  }

  stop(): void {
    this.running.abort();
    this.tracker.close();
  }
}
