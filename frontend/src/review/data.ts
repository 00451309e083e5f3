// The data types of a session's review.
import type { Marked } from "../avatar/marks";
import type { Demonstration } from "../avatar/pose";

export interface Curve {
  key: string;
  label: string;
  unit: string;
  is_hinge: boolean;
  /** The band of a working measure, in words. */
  target: string;
  values: (number | null)[];
  band: [number | null, number] | null;
  working: boolean;
}

export interface Alignment {
  own: number[];
  reference: number[];
  path: [number, number][];
  distance: number;
}

export interface Repetition {
  start_s: number;
  end_s: number;
  ok: boolean | null;
  /** These three are given if each side, or a hold, was prescribed. */
  side: "left" | "right" | null;
  held_s: number | null;
  held_spans_s: [number, number][];
  faults: (Marked & { key: string; span_s: [number, number] | null })[];
  alignments: Record<string, Alignment> | null;
}

export interface Recorded {
  demonstration: Demonstration;
  frame_t: number[];
  frames: (number | null)[][];
  repetitions?: Repetition[];
}

export interface Review extends Recorded {
  t: number[];
  curves: Curve[];
  repetitions: Repetition[];
  alarms: { t_s: number }[];
  hurts_s: number[];
}

/** The index of the last time that is at or before `t`. */
export function indexAt(times: number[], t: number): number {
  let [low, high] = [0, times.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if ((times[middle] ?? 0) <= t) low = middle;
    else high = middle - 1;
  }
  return low;
}
