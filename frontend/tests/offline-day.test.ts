import { beforeEach, expect, test, vi } from "vitest";
import { hasUnsentRedFlag } from "../src/health/red-flags";
import { agendaOf, leftOfRound } from "../src/offline/agenda";
import {
  amend,
  type Check,
  type Entry,
  entries,
  isUnannounced,
  type Session,
  sendJournal,
  unsent,
  write,
} from "../src/offline/journal";
import { type Card, keepPlan, type Plan, serverNow } from "../src/offline/plan";
import { currentAgenda } from "../src/offline/starting";

const HOUR = 3600 * 1000;
const DAY = 24 * HOUR;
const MONDAY = Date.UTC(2027, 0, 4);
const NINE = MONDAY + 9 * HOUR;

function planWith(card: Partial<Card> = {}, more: Partial<Plan> = {}): Plan {
  const usual = { times: 1, times_done: 0, counted: 0, days_left: null, rests_until: 0 };
  const exercise = {
    ...{ name: "", dose: "", is_ruled_out: false, is_test: false, full_count: 10 },
    ...{ rest: 3 * HOUR, pain_allowed: 3, pages: {}, version: "" },
  };
  const days = [0, 1, 2, 3].map((k) => ({
    ...{
      week: "w",
      title: `Day ${k}`,
      starts_at: MONDAY + k * DAY,
      ends_at: MONDAY + (k + 1) * DAY,
    },
    cards: [1, 2].map((id) => ({ exercise: id, ...usual, ...card })),
  }));
  return {
    ...{ format: 1, user: 7, issued_at: NINE, good_until: NINE + 3 * DAY, days },
    ...{ check_lasts: 2 * HOUR, advice_lasts: 12 * HOUR, checked_at: null, flag: null },
    ...{ worsening: null, pain_limit: 5, without_camera: false, counted: [] },
    ...{ exercises: { 1: exercise, 2: exercise }, today: {}, files: {}, camera_files: {} },
    ...more,
  };
}

const did = (exercise: number, at: number, more: Partial<Session> = {}): Session => ({
  ...{ type: "session", id: `s${exercise}-${at}`, at, ended_at: at + 1000, ticket: "t", exercise },
  ...{ done_before: 0, count: 10, ending: "completed", ...more },
});
const checked = (at: number, more: Partial<Check> = {}): Check => ({
  ...{ type: "check", id: `c${at}`, at, ticket: "t", answers: {} },
  ...{ pain: 1, urgency: 0, holds: false, ...more },
});
const rated = (pain: number, ...sessions: Session[]): Entry => ({
  ...{ type: "pain", id: "p", at: (sessions.at(-1)?.at ?? 0) + 2000, pain },
  sessions: sessions.map(({ id }) => id),
});
const left = (plan: Plan, done: Entry[], now: number) =>
  leftOfRound(agendaOf(plan, done, now), now).map(({ id }) => id);

beforeEach(() => vi.useFakeTimers({ toFake: ["Date"], now: NINE }));

test("a round goes through its exercises, and the next waits for its time", () => {
  const [plan, first, second] = [planWith({ times: 2 }), did(1, NINE), did(2, NINE + HOUR / 4)];
  const round = [first, second, rated(2, first, second)];
  expect(left(plan, [], NINE)).toEqual([1, 2]);
  expect(left(plan, [first], NINE + 2000)).toEqual([2]);
  expect(left(plan, round, NINE + 2.9 * HOUR)).toEqual([]);
  expect(left(plan, round, NINE + 3.1 * HOUR)).toEqual([1, 2]);
});

test("parts add up within a day, and not across midnight or a second time", () => {
  const [plan, part] = [planWith(), did(1, NINE, { count: 4, ending: "tired" })];
  const task = (done: Entry[], now: number, within = plan) => agendaOf(within, done, now).tasks[0];
  expect(task([part], NINE + HOUR)).toMatchObject({ timesDone: 0, counted: 4 });
  expect(task([part, did(1, NINE + 1, { count: 6 })], NINE + HOUR)?.timesDone).toBe(1);
  expect(task([part], NINE + DAY)?.counted).toBe(0);
  const renewed = planWith({ counted: 4 }, { counted: [part.id] });
  expect(task([part], NINE + HOUR, renewed)?.counted).toBe(4);
});

test("an exercise for any two days of the week is not offered on a third", () => {
  const [plan, done] = [planWith({ days_left: 2 }), [did(1, NINE), did(1, NINE + DAY)]];
  const due = (now: number) => agendaOf(plan, done, now).tasks.map(({ id }) => id);
  expect(due(NINE + DAY + HOUR)).toEqual([1, 2]);
  expect(due(NINE + 2 * DAY)).toEqual([2]);
});

test("a check lasts two hours, or until something goes wrong", () => {
  const needs = (done: Entry[], now: number) => agendaOf(planWith(), done, now).needsCheck;
  const [check, session] = [checked(NINE), did(1, NINE + 1000)];
  expect(needs([], NINE)).toBe(true);
  expect(needs([check, session, rated(5, session)], NINE + HOUR)).toBe(false);
  expect(needs([check], NINE + 2.1 * HOUR)).toBe(true);
  expect(needs([check, session, rated(6, session)], NINE + HOUR)).toBe(true);
  expect(needs([check, { ...session, ending: "unwell" }], NINE + HOUR)).toBe(true);
});

test("a red flag holds past a clear check, and past the end of the plan", () => {
  const done = [checked(NINE, { urgency: 2, holds: true }), checked(NINE + 1)];
  for (const now of [NINE + HOUR, NINE + 9 * DAY])
    expect(agendaOf(planWith(), done, now)).toMatchObject({ isHeld: true, flag: { urgency: 2 } });
});

test("a stop by the clinic ends the plan", () => {
  expect(agendaOf(planWith(), [did(1, NINE, { ending: "changed" })], NINE + HOUR).day).toBeFalsy();
});

test("a clock that is years wrong does no harm, and one that is put back ends the plan", () => {
  vi.setSystemTime(0);
  keepPlan(planWith());
  vi.setSystemTime(DAY);
  expect([serverNow(), currentAgenda(7)?.day?.title]).toEqual([NINE + DAY, "Day 1"]);
  vi.setSystemTime(3 * DAY + 1);
  expect(currentAgenda(7)?.day).toBeUndefined();
  vi.setSystemTime(DAY);
  expect(currentAgenda(7)?.day).toBeUndefined();
  expect(currentAgenda(8)).toBeUndefined();
});

function serve(status: (entry: Entry) => number): string[] {
  const got: string[] = [];
  vi.stubGlobal("fetch", async (_: string, { body }: { body: string }) => {
    const { entry } = JSON.parse(body);
    got.push(entry.id);
    return new Response(null, { status: status(entry) });
  });
  return got;
}

test("a red flag is sent first, the rest in order, and each only once", async () => {
  const [session, flag] = [did(1, NINE), checked(NINE + 5000, { urgency: 3, holds: true })];
  for (const entry of [session, rated(2, session), did(2, NINE, { ticket: undefined }), flag])
    write(7, entry);
  write(8, did(1, NINE + 1));
  serve(() => 502);
  expect(await sendJournal(7, "")).toEqual(["unreached"]);
  expect([hasUnsentRedFlag(), isUnannounced(session.id)]).toEqual([true, true]);
  const got = serve(() => 204);
  await sendJournal(7, "");
  await sendJournal(7, "");
  expect(got).toEqual([flag.id, session.id, "p"]);
  expect([hasUnsentRedFlag(), isUnannounced(session.id)]).toEqual([false, false]);
});

test("an answer that is given while its session is on the way is sent too", async () => {
  const session = did(1, NINE);
  write(7, session);
  serve(() => (amend(session.id, { report: { paced: 3, hurts: 0, amount: 3 } }) ? 204 : 500));
  await sendJournal(7, "");
  expect(unsent(7)).toHaveLength(1);
});

test("a refusal keeps the entry and blocks no other, and withdrawn consent deletes it", async () => {
  for (const exercise of [1, 2, 3]) write(7, did(exercise, NINE));
  serve((entry) => [409, 410, 204][(entry as Session).exercise - 1] ?? 500);
  expect(await sendJournal(7, "")).toEqual(["refused", "consent_withdrawn", "stored"]);
  expect([entries(7).length, unsent(7).length]).toEqual([2, 1]);
});
