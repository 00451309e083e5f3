// The plan that this device keeps, and its clock. See `rehab_platform/offline/plan.py`.
import { keep, kept } from "../shared/storage";

const KEY = "plan";
// A clock that sets itself moves by less than this.
const CLOCK_TOLERANCE_MS = 5 * 60 * 1000;

/** `days_left` is for an exercise that is asked for on any few days of the week. */
export interface Card {
  exercise: number;
  times: number;
  times_done: number;
  counted: number;
  days_left: number | null;
  rests_until: number;
}

export interface Day {
  week: string;
  title: string;
  starts_at: number;
  ends_at: number;
  cards: Card[];
}

export interface Exercise {
  name: string;
  dose: string;
  is_ruled_out: boolean;
  is_test: boolean;
  full_count: number;
  rest: number;
  pain_allowed: number | null;
  pages: { camera?: string; reported?: string };
  version: string;
}

export interface Flag {
  urgency: number;
  at: number;
  holds: boolean;
}

/** Addresses, each with the version of what is there. */
export type Versions = Record<string, string>;

/** Times are in milliseconds, by the server's clock. */
export interface Plan {
  format: 1;
  user: number;
  issued_at: number;
  good_until: number;
  check_lasts: number;
  advice_lasts: number;
  checked_at: number | null;
  flag: Flag | null;
  worsening: { cause: string; at: number } | null;
  pain_limit: number;
  without_camera: boolean;
  days: Day[];
  exercises: Record<number, Exercise>;
  counted: string[];
  today: Versions;
  files: Versions;
  camera_files: Versions;
}

/** `offset` is how far the server's clock was ahead. `latest` is the latest time seen since. */
interface Kept {
  plan: Plan;
  offset: number;
  latest: number;
}

export function keepPlan(plan: Plan | null): void {
  keep(KEY, plan && { plan, offset: plan.issued_at - Date.now(), latest: plan.issued_at });
}

export function keptPlan(): Plan | undefined {
  const plan = kept<Kept>(KEY)?.plan;
  return plan?.format === 1 ? plan : undefined;
}

/** The server's time, as well as this device knows it. It never runs backwards. */
export function serverNow(): number {
  const found = kept<Kept>(KEY);
  if (!found) return Date.now();
  const latest = Math.max(found.latest, Date.now() + found.offset);
  if (latest > found.latest + 1000) keep(KEY, { ...found, latest });
  return latest;
}

/** If so, nobody can tell how old the plan is, or which day it is. */
export function wasClockPutBack(): boolean {
  const found = kept<Kept>(KEY);
  return Boolean(found && Date.now() + found.offset < found.latest - CLOCK_TOLERANCE_MS);
}

/** As this device's own clock will show it. */
export function onDeviceClock(serverTime: number): Date {
  return new Date(serverTime - (kept<Kept>(KEY)?.offset ?? 0));
}
