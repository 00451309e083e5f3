import { beforeEach, describe, expect, test, vi } from "vitest";
import { DeviceFeed } from "../src/session/device-feed";
import { PAUSE } from "../src/stream/protocol";
import { useFakeClock } from "./support/clock";
import { ExercisePage, text } from "./support/exercise-page";
import { FakeSocket } from "./support/socket";

describe("with a paired sensor", () => {
  let feed: DeviceFeed;
  let told: string[];

  /** The server answers the page, unless it `isAway`, and coaches frames that are `lateS` old. */
  async function serve(seconds: number, { lateS = Number.NaN, isAway = false, everyS = 0.5 }) {
    for (let t = 0; t < seconds; t += 0.5) {
      const [socket, clock_s] = [FakeSocket.latest, feed.now()];
      if (!isAway && t % 1.5 === 0) socket.answer({ type: "steered", t_s: clock_s, clock_s });
      if (lateS >= 0 && t % everyS === 0)
        socket.answer({ type: "coach", status: { t_s: clock_s - lateS }, events: [] });
      await vi.advanceTimersByTimeAsync(500);
    }
  }

  beforeEach(async () => {
    useFakeClock();
    FakeSocket.install();
    let wasSilent = false;
    const led = { session: "s", startedAt: Date.now(), commands: [], lastT: 0, reason: null };
    told = [];
    feed = new DeviceFeed(led as never, false, [], {
      pose() {},
      connection: (isOn) => told.push(isOn ? "connected" : "cut off"),
      silence(isSilent) {
        if (isSilent !== wasSilent) told.push(isSilent ? "silent" : "heard");
        wasSilent = isSilent;
      },
    });
    FakeSocket.latest.accept();
    FakeSocket.latest.answer({ type: "ready", status: { t_s: null }, clock_s: 0 });
    await serve(12, { lateS: 0.1 });
    told = [];
  });

  test("one that sends nothing is blamed", async () => {
    await serve(9, {});
    await serve(1, { lateS: 0.1 });
    expect(told).toEqual(["silent", "heard"]);
  });

  test.each([0.5, 1.5])("a backlog, answered every %s s, is the connection's", async (everyS) => {
    await serve(9, { lateS: 6, everyS });
    await serve(1, { lateS: 0.1 });
    expect(told).toEqual(["cut off", "connected"]);
  });

  test("so is a server that answers nothing", async () => {
    await serve(4.5, { isAway: true });
    expect(told).toEqual(["cut off"]);
  });

  test("pausing for a backlog does not pass for catching up", async () => {
    await serve(5, { lateS: 6 });
    feed.command(PAUSE);
    await serve(9, { lateS: 6 });
    expect(told).toEqual(["cut off"]);
  });
});

test.each<[string, (page: ExercisePage) => void]>([
  ["a silent sensor", (page) => page.silence(true)],
  ["a lost connection", (page) => page.connect(false)],
  ["an alarm", (page) => page.coach({}, [{ kind: "alarm", text: "Stop." }])],
  ["being out of view", (page) => page.coach({ advice: "nobody" })],
])("no old praise stays under %s", async (_, warn) => {
  const page = new ExercisePage().start();
  await page.coachFor(500, { phase: "active" });
  page.coach({ count: 1 }, [{ kind: "repetition", number: 1, ok: true, text: "Good." }]);
  await page.coachFor(3000);
  expect(text("cue-text")).toBe("Good.");
  warn(page);
  await vi.advanceTimersByTimeAsync(1600);
  expect(text("cue-text")).not.toContain("Good");
});
