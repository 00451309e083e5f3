// Where the day stands, from the kept plan and the journal. The rules are the server's.
import type { Check, Entry, Pain, Session } from "./journal";
import type { Card, Day, Exercise, Flag, Plan } from "./plan";

const WORRYING = ["pain", "unwell"];
const BY_THE_CLINIC = ["held", "changed"];
const DAY_MS = 24 * 3600 * 1000;
// Sessions that are further apart than this are not one round.
const ROUND_LASTS_MS = 2 * 3600 * 1000;

export interface Task {
  id: number;
  exercise: Exercise;
  times: number;
  timesDone: number;
  /** The repetitions of a time that is unfinished. */
  counted: number;
  restsUntil: number;
}

/** `entry` is its id, if it is in the journal. */
export type Noted<Thing> = Thing & { entry?: string };

export interface Agenda {
  /** None once the plan has run out, or is known to have changed. */
  day?: Day;
  tasks: Task[];
  flag?: Noted<Flag>;
  isHeld: boolean;
  worsening?: Noted<{ cause: string; at: number }>;
  needsCheck: boolean;
  /** Those of the last day that have had no pain rating. Oldest first. */
  unrated: Session[];
  overAllowed?: { pain: number; allowed: number };
}

export function agendaOf(plan: Plan, entries: Entry[], now: number): Agenda {
  const checks = entries.filter((one) => one.type === "check");
  const ratings = entries.filter((one) => one.type === "pain");
  const sessions = entries.filter((one) => one.type === "session");
  const uncounted = sessions.filter(({ id }) => !plan.counted.includes(id));
  const hasChanged = uncounted.some(
    ({ ending = "", ended_at = 0 }) => BY_THE_CLINIC.includes(ending) && ended_at > plan.issued_at,
  );
  const isGood = now < plan.good_until && !hasChanged;
  const day = isGood ? plan.days.find((one) => isOn(one, now)) : undefined;
  const flags = flagsOf(plan, checks, now);
  const setbacks = setbacksOf(plan, sessions, ratings);
  const checkedAt = clearedAt(plan, checks);
  const hasEased = ({ cause, at }: { cause: string; at: number }): boolean =>
    cause === "pain" && checks.some((check) => check.at > at && !check.urgency);
  const standing = setbacks.filter((one) => now - one.at < plan.advice_lasts && !hasEased(one));
  const rated = new Set(ratings.flatMap((one) => one.sessions));
  return {
    day,
    tasks: day?.cards.flatMap((card) => taskOf(plan, day, card, uncounted) ?? []) ?? [],
    flag: flags.sort((a, b) => b.urgency - a.urgency || b.at - a.at)[0],
    isHeld: flags.some(({ holds }) => holds),
    worsening: standing.find(({ cause }) => cause === "unwell") ?? standing.at(-1),
    needsCheck: now - checkedAt > plan.check_lasts || setbacks.some(({ at }) => at >= checkedAt),
    unrated: sessions.filter(
      (one) => (one.count || one.ending) && !rated.has(one.id) && now - one.at < DAY_MS,
    ),
    overAllowed: overAllowed(
      plan,
      sessions,
      ratings.filter(({ at }) => day && isOn(day, at)).at(-1),
    ),
  };
}

/** What is ready now, and was not done in the round that is under way. */
export function leftOfRound({ tasks, unrated }: Agenda, now: number): Task[] {
  const inRound = unrated.filter((one) => now - (one.ended_at ?? -Infinity) < ROUND_LASTS_MS);
  const left = tasks.filter(
    (task) => isLeft(task) && !inRound.some(({ exercise }) => exercise === task.id),
  );
  if (!inRound.length && left.every(({ restsUntil }) => restsUntil > now)) return [];
  // A round takes a while, and its last exercise must not fall out of the next one.
  return left.filter(({ restsUntil, exercise }) => restsUntil - now < exercise.rest / 2);
}

export function isLeft({ times, timesDone, exercise }: Task): boolean {
  return timesDone < times && !exercise.is_ruled_out;
}

export function isWhole({ ending, count, done_before }: Session, exercise: Exercise): boolean {
  return exercise.is_test ? ending === "completed" : done_before + count >= exercise.full_count;
}

export function isWorrying({ ending = "" }: Session): boolean {
  return WORRYING.includes(ending);
}

function isOn({ starts_at, ends_at }: Day, at: number): boolean {
  return starts_at <= at && at < ends_at;
}

function taskOf(plan: Plan, day: Day, card: Card, sessions: Session[]): Task | undefined {
  const exercise = plan.exercises[card.exercise];
  const own = sessions.filter((one) => one.exercise === card.exercise);
  if (!exercise || isWeekMet(plan, day, card, own)) return;
  let { times_done: timesDone, counted, rests_until: restsUntil } = card;
  for (const session of own.filter(({ at }) => isOn(day, at))) {
    const carried = { ...session, done_before: counted };
    counted = exercise.is_test ? 0 : counted + session.count;
    if (!isWhole(carried, exercise)) continue;
    [timesDone, counted] = [timesDone + 1, 0];
    restsUntil = (session.ended_at ?? session.at) + exercise.rest;
  }
  return { id: card.exercise, exercise, times: card.times, timesDone, counted, restsUntil };
}

function isWeekMet(plan: Plan, day: Day, card: Card, own: Session[]): boolean {
  const isKnown = ({ cards }: Day): boolean =>
    cards.some((one) => one.exercise === card.exercise && one.times_done + one.counted > 0);
  const worked = plan.days
    .filter((one) => one.week === day.week && one.starts_at < day.starts_at && !isKnown(one))
    .filter((one) => own.some(({ at, count }) => count && isOn(one, at)));
  return card.days_left !== null && worked.length > 0 && worked.length >= card.days_left;
}

/** One that holds stands until the server has lifted it. Any other, until a later check. */
function flagsOf(plan: Plan, checks: Check[], now: number): Noted<Flag>[] {
  const noted = checks.map(({ id, urgency, at, holds }) => ({ urgency, at, holds, entry: id }));
  const all = [...(plan.flag ? [plan.flag] : []), ...noted];
  return all.filter(
    (one) => one.urgency && (one.holds || (one === all.at(-1) && now - one.at < plan.advice_lasts)),
  );
}

function clearedAt(plan: Plan, checks: Check[]): number {
  const latest = checks.at(-1);
  if (!latest) return plan.checked_at ?? -Infinity;
  // One that is cut short by a red flag has no pain rating.
  return latest.holds || latest.pain === null ? -Infinity : latest.at;
}

function setbacksOf(
  plan: Plan,
  sessions: Session[],
  ratings: Pain[],
): Noted<{ cause: string; at: number }>[] {
  const stops = sessions
    .filter(isWorrying)
    .map(({ id, ending = "", at, ended_at }) => ({ cause: ending, at: ended_at ?? at, entry: id }));
  const pains = ratings
    .filter(({ pain }) => pain > plan.pain_limit)
    .map(({ id, at }) => ({ cause: "pain", at, entry: id }));
  const all = [...(plan.worsening ? [plan.worsening] : []), ...stops, ...pains];
  return all.sort((a, b) => a.at - b.at);
}

function overAllowed(plan: Plan, sessions: Session[], rating?: Pain): Agenda["overAllowed"] {
  const rated = sessions.filter(({ id }) => rating?.sessions.includes(id));
  const allowed = Math.min(...rated.map((one) => plan.exercises[one.exercise]?.pain_allowed ?? 10));
  return rating && rating.pain > allowed ? { pain: rating.pain, allowed } : undefined;
}
