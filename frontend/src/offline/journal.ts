// What the patient did on this device that its plan does not show yet, and sending it.
import { keep, kept, keptKeys, sealed } from "../shared/storage";
import { Outbox } from "../stream/outbox";
import { keptPlan, serverNow } from "./plan";

const PREFIX = "journal:";
const ANSWERED_WITHIN_MS = 8000;
const LOOK_EVERY_MS = 500;
const [STORED, WITHDRAWN, REFUSALS] = [204, 410, [400, 409]];
// Long enough for a clinic to undo a mistake, such as restoring the wrong backup.
const REFUSED_KEPT_MS = 7 * 24 * 3600 * 1000;

/** See `rehab_platform/offline/work.py`. One with no `ticket` reaches the server another way. */
export interface Check {
  type: "check";
  id: string;
  at: number;
  ticket?: string;
  answers: Record<string, boolean>;
  pain: number | null;
  urgency: number;
  holds: boolean;
}

export interface Said {
  paced: number;
  hurts: number;
  reason?: string;
  amount?: number;
  effort?: number;
}

export interface Session {
  type: "session";
  id: string;
  at: number;
  ticket?: string;
  exercise: number;
  done_before: number;
  count: number;
  ended_at?: number;
  ending?: string;
  report?: Said;
}

export interface Pain {
  type: "pain";
  id: string;
  at: number;
  sessions: string[];
  pain: number;
  /** The rating that it corrects. */
  replaces?: number;
}

export type Entry = Check | Session | Pain;

/** `notBefore` is by the device's clock. The server has some version of one that `hasArrived`. */
interface Line {
  format: 1;
  user: number;
  entry: Entry;
  order: number;
  isUnsent: boolean;
  hasArrived?: boolean;
  isRefused?: boolean;
  notBefore?: number;
}

export type Outcome = "stored" | "unreached" | "signed_out" | "refused" | "consent_withdrawn";

function lines(user?: number): Line[] {
  return keptKeys(PREFIX)
    .flatMap((key) => kept<Line>(key) ?? [])
    .filter((line) => user === undefined || line.user === user)
    .sort((a, b) => a.order - b.order);
}

const lineOf = (id: string): Line | null => kept<Line>(PREFIX + id);

/** Oldest first. */
export function entries(user: number): Entry[] {
  return lines(user).map(({ entry }) => entry);
}

/** Everybody's, unless a user is named. */
export function unsent(user?: number): Pick<Line, "user" | "entry">[] {
  return lines(user).filter(({ isUnsent }) => isUnsent);
}

/** False if the browser would not keep it. Until `waitMs` have passed, it can be erased unsent. */
export function write(user: number, entry: Entry, waitMs = 0): boolean {
  const order = lineOf(entry.id)?.order ?? (lines().at(-1)?.order ?? 0) + 1;
  const isUnsent = entry.type === "pain" || Boolean(entry.ticket);
  const notBefore = waitMs ? Date.now() + waitMs : undefined;
  const line: Line = { ...lineOf(entry.id), format: 1, user, entry, order, isUnsent, notBefore };
  return keep(PREFIX + entry.id, line);
}

/** One from the portal's own form holds the kept exercises too. With no urgency, it is taken back. */
export function noteRedFlag(
  user: number,
  id: string,
  flag: Pick<Check, "urgency" | "holds">,
): void {
  if (!flag.urgency) erase(id);
  else if (keptPlan()?.user === user)
    write(user, { type: "check", id, at: serverNow(), answers: {}, pain: null, ...flag });
}

export function sessionEntry(id: string): Session | undefined {
  const entry = lineOf(id)?.entry;
  return entry?.type === "session" ? entry : undefined;
}

/** It does nothing to a session that is not in the journal. */
export function amend(id: string, changes: Partial<Session>): boolean {
  const line = lineOf(id);
  if (line?.entry.type !== "session") return false;
  const entry = { ...line.entry, ...changes };
  // Of a recorded session, the server learns the rest from its frames.
  const isUnsent = line.isUnsent || Boolean(entry.ticket && changes.report);
  return keep(PREFIX + id, { ...line, entry, isUnsent });
}

export function erase(id: string): void {
  keep(PREFIX + id, null);
}

/** Whether it was begun offline, and the server has yet to hear of it. */
export function isUnannounced(session: string): boolean {
  const line = lineOf(session);
  return Boolean(line?.isUnsent && !line.hasArrived && !line.isRefused);
}

/** A socket to a session that the server does not know would be refused for good. */
export async function announced(session: string, cancelled: AbortSignal): Promise<void> {
  while (isUnannounced(session) && !cancelled.aborted)
    await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
}

let sending: Promise<Outcome[]> | undefined;

/** Oldest first, but for red flags. It stops at the first entry that does not get through. */
export function sendJournal(user: number, csrf: string): Promise<Outcome[]> {
  sending ??= sendAll(user, csrf).finally(() => {
    sending = undefined;
  });
  return sending;
}

async function sendAll(user: number, csrf: string): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  const urgencyOf = ({ entry }: Line): number => (entry.type === "check" ? entry.urgency : 0);
  const waiting = lines(user).filter((line) => line.isUnsent && !isWaiting(line));
  for (const { entry } of waiting.sort((a, b) => urgencyOf(b) - urgencyOf(a))) {
    if (sealed.aborted) break;
    const outcome = await post(entry, csrf).catch((): Outcome => "unreached");
    outcomes.push(outcome);
    if (outcome === "unreached" || outcome === "signed_out") break;
    await settle(entry, outcome);
  }
  return outcomes;
}

function isWaiting({ notBefore = 0 }: Line): boolean {
  // A clock that was put back must not keep a red flag waiting.
  return Date.now() < notBefore && notBefore - Date.now() < 60_000;
}

async function settle(sent: Entry, outcome: Outcome): Promise<void> {
  const line = lineOf(sent.id);
  if (!line) return;
  if (outcome === "stored") {
    const isUnsent = JSON.stringify(line.entry) !== JSON.stringify(sent);
    keep(PREFIX + sent.id, { ...line, isUnsent, hasArrived: true, isRefused: false });
  } else if (outcome === "refused" && serverNow() - sent.at < REFUSED_KEPT_MS) {
    keep(PREFIX + sent.id, { ...line, isRefused: true });
  } else {
    await (await Outbox.existing()).forget(sent.id);
    erase(sent.id);
  }
}

async function post(entry: Entry, csrf: string): Promise<Outcome> {
  const { status, redirected, url } = await fetch("/offline/work/", {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": csrf },
    body: JSON.stringify({ format: 1, now: serverNow(), entry }),
    signal: AbortSignal.timeout(ANSWERED_WITHIN_MS),
  });
  if (redirected) return new URL(url).pathname === "/consent/" ? "consent_withdrawn" : "signed_out";
  if (status === STORED) return "stored";
  if (status === WITHDRAWN) return "consent_withdrawn";
  if (REFUSALS.includes(status)) return "refused";
  return status === 403 ? "signed_out" : "unreached";
}
