import { beforeEach, describe, expect, test, vi } from "vitest";
import { LAST_CUE_MS } from "../src/session/run";
import { byId } from "../src/shared/dom";
import { IDLE_MS } from "../src/stream/leftovers";
import { CARRY_ON, HURTS, PAUSE } from "../src/stream/protocol";
import { ExercisePage, isShown, text } from "./support/exercise-page";

let page: ExercisePage;
const good = (number: number) => ({ kind: "repetition", number, ok: true, text: "Good." });

async function beActive() {
  await page.coachFor(100, { phase: "active" });
  page.heard();
}

beforeEach(() => {
  page = new ExercisePage().start();
});

describe("countdowns and rests", () => {
  test("a countdown shows each second, and is spoken once", async () => {
    for (const seconds_left of [3, 2, 1]) {
      await page.coachFor(1000, { phase: "countdown", seconds_left });
      expect(text("timer")).toBe(String(seconds_left));
    }
    await page.coachFor(1000, { phase: "active" });
    expect([text("timer"), page.heard()]).toEqual(["", ["Get ready.", "Begin."]]);
  });

  test("a rest is announced after the set's last cue, and the next set counts from 1", async () => {
    await beActive();
    page.coach({ phase: "rest", count: 3, seconds_left: 30 }, [1, 2, 3].map(good));
    expect(page.heard().slice(2)).toEqual([
      "3. Good.",
      "Well done. Take a rest.",
      "Set 2 of 2 begins in 30 seconds.",
    ]);
    expect([text("cue-text"), text("timer")]).toEqual(["Good. Well done. Take a rest.", "30"]);
    await page.coachFor(30_000);
    await page.coachFor(100, { phase: "active", set: 2, count: 0 });
    page.coach({ count: 1 }, [good(4)]);
    expect(page.heard()).toEqual(["Begin.", "1. Good."]);
  });

  test("the last cue is heard before the session closes", async () => {
    await beActive();
    page.coach({ phase: "done" }, [good(1)]);
    vi.advanceTimersByTime(LAST_CUE_MS - 1);
    expect(page.ending).toBeUndefined();
    vi.advanceTimersByTime(1);
    expect(page.ending).toBe("completed");
  });
});

describe("cues", () => {
  beforeEach(beActive);

  test("a backlog is counted in silence, and nothing is spoken twice", () => {
    page.coach({ count: 1 }, [good(1), { kind: "alarm", text: "Stop." }], 10);
    page.coach({ count: 2 }, [good(1), good(2)]);
    expect([text("count"), isShown("alarm"), page.heard()]).toEqual(["2", false, ["2. Good."]]);
  });

  test("a warning stays for five seconds, and no hint is spoken over it", async () => {
    const hint = { kind: "hint", text: "Higher." };
    page.coach({}, [{ kind: "alarm", text: "Stop." }]);
    await page.coachFor(4900);
    page.coach({}, [hint]);
    expect([isShown("alarm"), page.heard()]).toEqual([true, ["Stop."]]);
    await page.coachFor(200);
    page.coach({}, [hint]);
    expect([isShown("alarm"), page.heard()]).toEqual([false, ["Higher."]]);
  });

  test.each([
    ["feet_hidden", 2],
    ["turn_sideways", 1],
  ])("in 45 seconds, the advice %s is spoken %i times", async (advice, times) => {
    await page.coachFor(45_000, { advice });
    expect(page.heard()).toHaveLength(times);
  });
});

describe("out of view", () => {
  beforeEach(beActive);

  test("a glitch of the tracker pauses nothing", async () => {
    for (const advice of ["nobody", null, "nobody"]) await page.coachFor(900, { advice });
    expect([page.command, isShown("away")]).toEqual([CARRY_ON, false]);
  });

  test("leaving pauses briefly, and the notice stays until the next countdown", async () => {
    await page.coachFor(1200, { advice: "nobody" });
    expect([page.command, isShown("away")]).toEqual([PAUSE, true]);
    await page.coachFor(5000, { phase: "setup" });
    expect([page.command, isShown("away")]).toEqual([CARRY_ON, true]);
    expect(text("cue-text")).toContain("I cannot see you");
    page.coach({ phase: "countdown", advice: null });
    expect(isShown("away")).toBe(false);
  });

  test("walking off during a rest is no absence", async () => {
    await page.coachFor(5000, { phase: "rest", advice: "nobody" });
    expect(isShown("away")).toBe(false);
  });

  test("nor is one in a backlog", () => {
    for (const ageS of [9, 7, 5]) page.coach({ advice: "nobody" }, [], ageS);
    expect(isShown("away")).toBe(false);
  });
});

describe("a lost connection", () => {
  beforeEach(beActive);

  test("is not mentioned if it is back within a moment", async () => {
    page.connect(false);
    vi.advanceTimersByTime(1400);
    page.connect(true);
    await page.coachFor(5000);
    expect([isShown("offline"), page.heard()]).toEqual([false, []]);
  });

  test("is shown and spoken once, and so is its return", () => {
    page.connect(false);
    vi.advanceTimersByTime(1500);
    page.connect(false);
    vi.advanceTimersByTime(10_000);
    expect(isShown("offline")).toBe(true);
    expect(page.heard()).toEqual([
      "The connection is lost. Please wait.",
      "Coaching and safety warnings are off. You can wait, or stop.",
    ]);
    page.connect(true);
    expect([isShown("offline"), page.heard()]).toEqual([false, ["The connection is back."]]);
  });
});

describe("a session that is left", () => {
  beforeEach(beActive);

  test("ends twenty minutes after its last repetition", () => {
    vi.advanceTimersByTime(IDLE_MS - 1000);
    page.coach({}, [good(1)]);
    vi.advanceTimersByTime(IDLE_MS - 1000);
    expect(page.ending).toBeUndefined();
    vi.advanceTimersByTime(2000);
    expect(page.ending).toBe("abandoned");
  });

  test("after “that hurts” is saved as stopped by pain", () => {
    byId("hurts").click();
    expect(page.command).toBe(HURTS);
    vi.advanceTimersByTime(IDLE_MS + 1000);
    expect(page.ending).toBe("pain");
  });
});
