// A source of simulated frames, for "Watch an example".
import { type Pose, poseOf } from "../../avatar/pose";
import type { Source } from "../../session/source";

export interface Clips {
  channels: string[];
  rate_hz: number;
  clips: number[][][];
  /** For the side that goes second, if each side works. */
  second: { side: string; clips: number[][][] } | null;
  /** Each clip stays on its frame `top` for so many more. */
  top: number;
  held_frames: number;
}

export class Example implements Source {
  readonly channels: string[];
  private moving = false;
  private clip = 0;
  private frame = 0;
  private held = 0;
  private side: string | null = null;
  private clips: number[][][];
  private timer = 0;

  constructor(
    private readonly data: Clips,
    private readonly joints: string[],
  ) {
    this.channels = data.channels;
    this.clips = data.clips;
  }

  start(onFrame: (capturedAt: number, values: number[], pose: Pose) => void): void {
    const step = 1000 / this.data.rate_hz;
    let next = performance.now();
    this.timer = window.setInterval(() => {
      // A slow computer gets several frames at once, so that the movement keeps its pace.
      for (
        next = Math.max(next, performance.now() - 1000);
        next <= performance.now();
        next += step
      ) {
        const values = this.advance();
        onFrame(next, values, poseOf(this.joints, values));
      }
    }, step);
  }

  /** `side` is the one that is due. */
  setMoving(moving: boolean, side: string | null = null): void {
    this.side = side;
    this.moving = moving;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private advance(): number[] {
    const { clips, second, top, held_frames } = this.data;
    if (!this.frame) this.clips = second && second.side === this.side ? second.clips : clips;
    const frames = this.clips[this.clip % this.clips.length] ?? [];
    const values = frames[this.frame] ?? [];
    if (this.frame === top && this.held < held_frames) this.held++;
    else if (this.frame || this.moving) this.frame++;
    if (this.frame === frames.length) {
      this.clip++;
      this.frame = this.held = 0;
    }
    return values;
  }
}
