// The session socket's message types, commands and binary batch encoding.
import type { Marked } from "../avatar/marks";

/** Whether a repetition passed. It is null if too little was seen to judge it. */
export type Verdict = boolean | null;

export interface Frame {
  t_s: number;
  values: Float32Array;
}

/** The clock of a hold of `seconds`. It can resume once stopped. At `release`, the time is up. */
export interface Hold {
  state: "waiting" | "holding" | "stopped" | "release";
  held_s: number;
  seconds: number;
}

/** How long this part of a repetition has taken, and the `seconds` prescribed for it. */
export interface Pace {
  stage: "ready" | "lift" | "top" | "lower";
  elapsed_s: number;
  seconds: number | null;
}

/** `side` is the one that is due, or that comes next after a rest or a switch of sides. */
export interface Status {
  t_s: number | null;
  phase: "setup" | "countdown" | "active" | "rest" | "switch" | "paused" | "done";
  set: number;
  count: number;
  seconds_left: number;
  progress: number;
  advice: string | null;
  side?: "left" | "right" | null;
  hold?: Hold | null;
  pace?: Pace | null;
  is_past_limit?: boolean;
}

/** Whether it is a wait that `END_REST` ends. */
export function isResting({ phase }: Status): boolean {
  return phase === "rest" || phase === "switch";
}

export function isHolding({ hold }: Pick<Status, "hold">): boolean {
  return Boolean(hold && hold.state !== "waiting");
}

type Cued = { t_s: number; text: string; fault: Marked | null };

export type CoachEvent =
  | (Cued & { kind: "alarm" | "hint" })
  | (Cued & { kind: "repetition"; number: number; ok: Verdict; held_s?: number | null })
  | { kind: "prompt"; t_s: number; text: string }
  | { kind: "hurt"; t_s: number };

/** Each stream's place in the hello. */
export const [BODY, FACE] = [0, 1];

export const [CARRY_ON, PAUSE, END_REST, HURTS]: [number, number, number, number] = [0, 1, 2, 3];

export const [REST, LEAVE_OUT, LEAVE_OUT_OTHER, REPEAT] = [4, 5, 6, 7] as const;

/** Carries on, while the patient cannot see what the coach says. A rest then costs no repetition. */
export const UNCOACHED = 10;

/** The page is still speaking, so the countdown waits. */
export const BRIEFING = 11;

/** The server will never take the rest of the session, so it is not kept either. */
export const CONSENT_WITHDRAWN = "consent_withdrawn";

export function isPausing(command: number): boolean {
  return command === PAUSE || command === HURTS;
}

/** The pose, for a page whose frames come from a paired device. */
type FromDevice = { pose?: (number | null)[]; verdicts?: Verdict[] };

/** All that this device needs to build the coach. Only the version `engine` may run it. */
export interface Bundle {
  engine: string;
  plan: { done_before?: number };
  model_id: number | null;
}

export type Reply =
  | {
      type: "ready";
      stored: number;
      status: Status;
      verdicts: Verdict[];
      clock_s?: number;
      engine?: string;
      bundle?: Bundle;
      done_before?: number;
    }
  | ({
      type: "coach";
      batch?: number;
      status: Status;
      events: CoachEvent[];
      watched?: true;
      done_before?: number;
    } & FromDevice)
  | { type: "steered"; t_s: number; clock_s: number }
  | { type: "stop"; reason: string }
  | { type: "stored"; batch: number; face?: false }
  | { type: "finished" }
  | { type: "error"; code: string; message: string };

/** Trying again would not help. */
export function isFatal(code: string): boolean {
  return !["not_stored", "coaching_failed"].includes(code);
}

export function hello(name: string, channels: string[], face?: string[]): object {
  const streams = [{ name, channels }, ...(face ? [{ name: "face", channels: face }] : [])];
  return { type: "hello", protocol: 1, streams };
}

export function encodeBatch(
  number: number,
  stream: number,
  frames: Frame[],
): Uint8Array<ArrayBuffer> {
  const width = frames[0]?.values.length ?? 0;
  const view = new DataView(new ArrayBuffer(8 + frames.length * (8 + 4 * width)));
  view.setUint32(0, number, true);
  view.setUint16(4, stream, true);
  view.setUint16(6, frames.length, true);
  frames.forEach((frame, row) => {
    view.setFloat64(8 + 8 * row, frame.t_s, true);
    frame.values.forEach((value, column) => {
      view.setFloat32(8 + 8 * frames.length + 4 * (row * width + column), value, true);
    });
  });
  return new Uint8Array(view.buffer);
}

/** None if the batch is of another stream. */
export function bodyFramesOf(batch: Uint8Array): Frame[] {
  const view = new DataView(batch.buffer, batch.byteOffset, batch.byteLength);
  const count = view.getUint16(4, true) === BODY ? view.getUint16(6, true) : 0;
  const width = (batch.byteLength - 8 - 8 * count) / (4 * count);
  return Array.from({ length: count }, (_, row) => ({
    t_s: view.getFloat64(8 + 8 * row, true),
    values: Float32Array.from({ length: width }, (_, column) =>
      view.getFloat32(8 + 8 * count + 4 * (row * width + column), true),
    ),
  }));
}
