// `Feed`: how a session's frames reach the server, from this page or from a paired device.
import type { Pose } from "../avatar/pose";
import type { Listener } from "../stream/frame-uploader";

/** The patient is uncoached once the coach's last reply is this old. The server allows for 2 s. */
export const UNCOACHED_AFTER_S = 1.75;

export interface Feed {
  /** Whether what is unsent would outlast the page. */
  readonly isDurable?: boolean;
  /** The session's time. */
  now(): number;
  /** It holds until the next. While it pauses, no movement is recorded.
   * One that `mayWait` is dated a moment ahead, so that no device's frames overtake it. */
  command(command: number, mayWait?: boolean): void;
  setMoving?(moving: boolean, side?: string | null): void;
  /** Stops recording, and leaves the session open. A last “that hurts” may still follow. */
  halt(): void;
  /** Resolves when the server has closed the session. */
  finish(reason: string): Promise<void>;
}

export interface FeedListener extends Listener {
  pose(pose: Pose): void;
  /** Whether the sensor has stopped reaching the coach. */
  silence(isSilent: boolean): void;
}
