import { beforeEach, describe, expect, test, vi } from "vitest";
import { adviceText } from "../src/kinds/coached/advice";
import type { Outline } from "../src/kinds/coached/outline";
import { byId } from "../src/shared/dom";
import { IDLE_MS } from "../src/stream/leftovers";
import { BRIEFING, CARRY_ON, END_REST, HURTS, PAUSE } from "../src/stream/protocol";
import { ExercisePage, isShown, openDialog, text } from "./support/exercise-page";
import { speakInTime } from "./support/speech";

let page: ExercisePage;
let speech: ReturnType<typeof speakInTime>;
const STEPS = ["Tighten your thigh.", "Lift your leg."];
const SIDES = {
  left: { label: "Left leg", work: "Work your left leg.", turn: "Roll onto your right side." },
  right: { label: "Right leg", work: "Work your right leg.", turn: "Roll onto your left side." },
};

function open(exercise: Partial<Outline> = {}) {
  page.start({ posture: "supine", ...exercise });
}

/** `at` gives the changes for each second of it. Long waits take few replies, to be quick. */
function wait(seconds: number, at: object | ((second: number) => object) = {}) {
  const step = seconds > 40 ? 1 : 0.25;
  for (let t = 0; t < seconds; t += step) {
    page.coach(typeof at === "function" ? at(t) : at);
    vi.advanceTimersByTime(1000 * step);
  }
}

function hold(seconds: number, from = 0, to = seconds) {
  wait(to - from, (t) => ({ hold: { state: "holding", held_s: from + t, seconds } }));
}

function beActive(seconds?: number) {
  wait(2, { phase: "active", hold: seconds && { state: "waiting", held_s: 0, seconds } });
  page.heard();
}

function setHidden(hidden: boolean) {
  Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
}

beforeEach(() => {
  page = new ExercisePage();
  speech = speakInTime(page.speech);
});

describe("getting into view", () => {
  test("a minute on the way to the bed gets one reminder, and then word that it worked", () => {
    open();
    page.narrator.open();
    wait(30, { advice: "nobody" });
    wait(35, { advice: "lie_down" });
    wait(10, { advice: "move_headward" });
    wait(3, { advice: null });
    expect(page.heard()).toEqual([
      "Get into position.",
      "Lie down on your back when you are ready. Take your time.",
      "I cannot see your feet. Slide a little toward your pillow.",
      "I can see you now. Stay there.",
    ]);
    expect(speech.cutShort).toEqual([]);
  });

  test("nothing said to somebody lying down asks them to step, stand or turn around", () => {
    const codes = ["nobody", "step_closer", "limit_left", "limit_sideways", "limit_hidden"];
    for (const code of codes)
      expect(adviceText(code, "supine")).toMatch(/^(?!.*\b(step|turn|come|move)\b).+/i);
  });

  test("an upright picture is pointed out while the phone is still in reach", () => {
    Object.defineProperties(byId("camera"), {
      videoWidth: { value: 3 },
      videoHeight: { value: 4 },
    });
    open();
    wait(1, { advice: "nobody" });
    expect([page.heard()[0], text("cue-text")].join()).toMatch(/rotation lock.*rotation lock/);
  });
});

describe("the steps", () => {
  beforeEach(() => open({ steps: STEPS, sides: SIDES }));

  test("are read whole while the countdown waits, and only once", () => {
    wait(5, { phase: "countdown", side: "left" });
    expect(page.command).toBe(BRIEFING);
    wait(9);
    expect([page.command, speech.cutShort]).toEqual([CARRY_ON, []]);
    expect(page.heard().slice(1)).toEqual([...STEPS, "Work your left leg. Get ready."]);
    beActive();
    wait(7, { phase: "switch", side: "right", seconds_left: 15 });
    wait(1, { phase: "setup" });
    wait(4, { phase: "countdown" });
    expect(page.heard()).toEqual([
      "Now the other side.",
      "Roll onto your left side. I will tell you when to begin.",
      "Work your right leg. Get ready.",
    ]);
    expect(text("side")).toBe("Right leg");
  });

  test("go on from the sentence that a pause cut short", () => {
    wait(6.5, { phase: "countdown" });
    expect(page.heard().at(-1)).toBe(STEPS[1]);
    byId("pause").click();
    wait(2, { phase: "paused" });
    expect(page.command).toBe(PAUSE);
    byId<HTMLDialogElement>("paused").close("");
    wait(12, { phase: "countdown" });
    expect(page.heard().slice(-3).join(" ")).toMatch(/begin. Lift your leg. Get ready.$/);
  });

  test("can be skipped, by the button that otherwise ends a wait", () => {
    wait(1, { phase: "countdown" });
    byId("end-rest").click();
    wait(5);
    expect([page.command, page.heard().at(-1)]).toEqual([CARRY_ON, "Get ready."]);
    wait(1, { phase: "switch" });
    byId("end-rest").click();
    wait(1);
    expect(page.command).toBe(END_REST);
  });

  test("keep nobody waiting who has muted them", () => {
    byId("mute").click();
    wait(1, { phase: "countdown" });
    expect(page.command).toBe(CARRY_ON);
  });
});

describe("a hold", () => {
  const release = (seconds: number) => ({ hold: { state: "release", held_s: seconds, seconds } });

  test("a short one has each second, and its number is not taken for one of them", () => {
    open();
    beActive(5);
    hold(5);
    page.coach(release(5));
    page.coach({}, [{ kind: "repetition", number: 1, ok: true, text: "Good." }]);
    wait(3);
    expect(page.heard()).toEqual(["Hold.", "4", "3", "2", "1", "And relax.", "That is 1. Good."]);
    expect(speech.cutShort).toEqual([]);
  });

  test("the last of a set is let go first, though no status says so", () => {
    open({ form: "hold" });
    beActive(5);
    hold(5);
    page.heard();
    const counted = { kind: "repetition", number: 3, ok: true, text: "Good.", held_s: 5 };
    page.coach({ phase: "switch", hold: null }, [counted]);
    wait(5);
    expect(page.heard()).toEqual([
      "And relax.",
      "That is 3. Good.",
      "Now the other side.",
      "I will tell you when to begin.",
    ]);
    expect(speech.cutShort).toEqual([]);
  });

  test("a long one has milestones, and lying still for it ends nothing", () => {
    open({ form: "stretch" });
    beActive(300);
    vi.advanceTimersByTime(IDLE_MS - 60_000);
    hold(300);
    expect(page.heard()).toEqual([
      "Stay there, gently. 5 minutes. Keep breathing.",
      ...["4 minutes", "3 minutes", "2 minutes", "1 minute", "30 seconds", "10 seconds"].map(
        (time) => `${time} to go.`,
      ),
      ..."54321",
    ]);
    expect([page.ending, page.takeovers, text("ring-time")]).toEqual([undefined, 0, "0:01"]);
  });

  test("no number waits behind a cue or an alarm", () => {
    open();
    beActive(10);
    hold(10, 0, 1.5);
    page.coach({}, [{ kind: "hint", text: "Keep your knee straight." }]);
    hold(10, 1.5, 4.5);
    page.coach({}, [{ kind: "alarm", text: "Stop." }]);
    hold(10, 4.5);
    expect(page.heard()).toEqual(["Hold.", "9", "Keep your knee straight.", "6", "Stop.", "1"]);
  });

  test("a moment unseen goes unmentioned, and a longer one pauses nothing", () => {
    open({ form: "hold" });
    beActive(60);
    hold(60, 0, 5);
    page.heard();
    const stopped = { hold: { state: "stopped", held_s: 5, seconds: 60 } };
    wait(1, stopped);
    hold(60, 5, 5.25);
    expect(page.heard()).toEqual([]);
    wait(7, { ...stopped, advice: "nobody" });
    expect(page.command).toBe(CARRY_ON);
    page.coach({ advice: null });
    hold(60, 5, 6);
    expect(page.heard()).toEqual([
      "I have lost sight of you, so the clock has stopped. Rest if you need to.",
      "The clock is running again. 55 seconds to go.",
    ]);
  });

  test("balance begins and ends with the support, and its ring counts up", () => {
    open({ posture: "standing", form: "balance" });
    wait(4, { phase: "countdown" });
    expect(page.heard()).toEqual(["Keep your support within reach. Get ready."]);
    beActive(20);
    hold(20, 0, 7.5);
    expect(text("ring-time")).toBe("7");
    page.coach(release(20));
    expect(page.heard().at(-1)).toBe("Take hold of your support, and rest.");
  });
});

test("a tempo is counted while the limb moves, and no further", () => {
  open({ returns_slowly: true });
  beActive();
  wait(3, (elapsed_s) => ({ pace: { stage: "lift", elapsed_s, seconds: 2 } }));
  wait(1.5, { pace: { stage: "top", elapsed_s: 0, seconds: null } });
  wait(5, (elapsed_s) => ({ pace: { stage: "lower", elapsed_s, seconds: 3 } }));
  expect(page.heard()).toEqual(["Slowly.", "2", "And slowly back.", "2", "3"]);
});

describe("when the camera cannot follow", () => {
  test("the guide takes over from somebody lying down, after a warning", () => {
    open();
    wait(145, { advice: "nobody" });
    expect([page.takeovers, page.heard().join()]).toEqual([0, expect.stringMatching(/not get up/)]);
    wait(10);
    expect([page.takeovers, page.ending]).toEqual([1, "technical"]);
  });

  test("being seen in time calls that off", () => {
    open();
    wait(140, { advice: "nobody" });
    wait(60, { phase: "active", advice: null });
    expect([page.takeovers, isShown("stuck")]).toEqual([0, false]);
  });

  test.each<[string, Partial<Outline>, string]>([
    ["is still on the edge of the bed", {}, "lie_down"],
    ["must be measured", { guide_url: null }, "nobody"],
    ["can walk to the screen", { posture: "standing" }, "nobody"],
  ])("but not from somebody who %s", (_, exercise, advice) => {
    open(exercise);
    wait(200, { advice });
    expect([page.takeovers, isShown("stuck")]).toEqual([0, "posture" in exercise]);
  });

  test("nor from somebody who got up and went out", () => {
    open();
    beActive();
    wait(3, { phase: "setup", advice: "lie_down" });
    wait(200, { advice: "nobody" });
    expect(page.takeovers).toBe(0);
  });
});

test("a call that covered the page needs no touch afterwards, but “that hurts” stands", () => {
  open();
  setHidden(true);
  expect(page.command).toBe(PAUSE);
  setHidden(false);
  vi.advanceTimersByTime(1);
  expect([page.command, openDialog()]).toEqual([CARRY_ON, undefined]);
  byId("hurts").click();
  setHidden(true);
  setHidden(false);
  expect([page.command, openDialog()]).toEqual([HURTS, "hurting"]);
});

describe("nobody is kept in a hold", () => {
  test("past a safe limit, they are eased back, and timed only once they are within it", () => {
    open({ form: "stretch" });
    beActive(30);
    page.coach({ is_past_limit: true }, [{ kind: "alarm", text: "Stop." }]);
    hold(30, 0, 12);
    expect(page.heard()).toEqual(["Stop.", "Ease back, until you are within your safe limit."]);
    page.coach({ is_past_limit: false });
    expect(page.heard().join()).toMatch(/^Stay there, gently. 19 seconds to go/);
  });

  test("having come back from a limit, they are not sent up again", () => {
    open();
    beActive(20);
    page.coach({ is_past_limit: true });
    hold(20, 0, 2);
    wait(3, { is_past_limit: false, hold: { state: "stopped", held_s: 2, seconds: 20 } });
    expect(page.heard()).toEqual(["The clock has stopped. Rest if you need to."]);
  });

  test.each([
    ["hold", "Stop, and rest a moment."],
    ["balance", "Take hold of your support, and rest."],
  ] as const)("a lost connection ends a %s before it asks them to wait", (form, words) => {
    open({ form });
    beActive(30);
    hold(30, 0, 6);
    page.heard();
    page.connect(false);
    vi.advanceTimersByTime(2000);
    expect(page.heard()[0]).toBe(`${words} The connection is lost. Please wait.`);
  });
});

test("the second side's dots are its own verdicts", () => {
  open({ sides: SIDES });
  const made = (number: number, ok: boolean) => ({ kind: "repetition", number, ok, text: "" });
  page.coach({ phase: "switch", count: 3 }, [made(1, true), made(2, true), made(3, true)]);
  page.coach({ phase: "active", side: "right", count: 1 }, [made(4, false)]);
  const dots = [...byId("dots").children] as HTMLElement[];
  expect(dots.map((dot) => dot.dataset.verdict)).toEqual(["fix", "", ""]);
});
