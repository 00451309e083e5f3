// The types of a call's signalling messages.
import type { Posture } from "../kinds/coached/outline";
import type { CoachEvent, Status } from "../stream/protocol";

/** One peer connection. `sdp` and `candidates` are left empty once it is connected. */
export interface Attempt {
  to: string;
  number: number;
  sdp: string;
  candidates: { candidate: string; sdpMid: string | null }[];
}

export type Exercise =
  | "idle"
  | "checking"
  | "flagged"
  | "suspended"
  | "loading"
  | "running"
  | "hurts"
  | "saving"
  | "refused"
  | "no_camera";

/** All that one page tells the other. It is sent whole, again and again, because any may be lost. */
export interface State {
  is_ready: boolean;
  is_connected: boolean;
  is_muted: boolean;
  has_picture: boolean;
  trouble: string | null;
  attempt: Attempt | null;
  wish: { to: string; id: string; prescription: number | null } | null;
  heard_wish: string | null;
  exercise: Exercise;
  refusal: string;
}

export interface Outline {
  name: string;
  posture: Posture;
  sets: number;
  repetitions: number;
  gauges: {
    label: string;
    unit: string;
    is_hinge: boolean;
    target: [number, number] | null;
    target_text: string;
  }[];
}

/** For each gauge, one reading, or the left and the right. */
export type Angles = (number | null)[][];

export interface Measured {
  type: "measured";
  session: string;
  review_url: string;
  outline: Outline;
  status: Status;
  events: CoachEvent[];
  angles: Angles;
}

export type Absence = "" | "awaited" | "absent" | "declined" | "hung_up" | "dropped";

export type Heard =
  | { type: "ready"; ice_servers: RTCIceServer[] }
  | { type: "beat"; absence: Absence; connected_s: number }
  | { type: "peer"; page: string; state: State }
  | Measured
  | { type: "over"; reason: string }
  | { type: "error"; code: string };

export interface Setup {
  visit: number;
  user: number;
  is_patient: boolean;
  joins_at_once: boolean;
  troubles: Record<"own" | "other", Record<string, string>>;
  csrf: string;
}

/** `crypto.randomUUID` is missing at an insecure address, and the other side must hear of that. */
export function newToken(): string {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
