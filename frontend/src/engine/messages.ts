// What the page and the engine's worker say to each other. Each request gets one answer, in order.
import type { CoachEvent, Status, Verdict } from "../stream/protocol";

/** The build's list of the engine's files, relative to their folder. */
export interface Manifest {
  version: string;
  abi: string;
  runtime: string;
  motion: string;
  worker: string;
  files: string[];
}

export type Request =
  | { type: "load"; folder: string; manifest: Manifest }
  | { type: "open"; bundle: string; channels: string[] }
  | { type: "feed"; t_s: Float64Array; values: Float32Array };

/** The coach after some frames. `events` are theirs, and `verdicts` the whole session's. */
export interface Coached {
  status: Status;
  events: CoachEvent[];
  verdicts: Verdict[];
}

export interface Answer {
  coached?: Coached;
  error?: string;
}
