import type { Results } from "@mediapipe/hands";
import { beforeEach, describe, expect, test, vi } from "vitest";
import { eachFrame } from "../src/camera/frames";
import { HandTracker } from "../src/camera/hand-tracker";
import { withFallback } from "../src/camera/pose/gpu";
import { Tracker } from "../src/camera/tracker";
import { Trouble } from "../src/session/source";
import * as graphics from "../src/shared/graphics";
import { useFakeClock } from "./support/clock";

const VIDEO = { videoWidth: 1920, videoHeight: 1080 } as HTMLVideoElement;
const after = <T>(ms: number, value?: T) =>
  new Promise<T>((resolve) => setTimeout(resolve, ms, value));
const drawWith = (kind: "hardware" | "software") =>
  vi.spyOn(graphics, "graphics").mockReturnValue(kind);

beforeEach(() => {
  useFakeClock();
  vi.spyOn(console, "warn").mockImplementation(() => {});
});

describe("the landmark network", () => {
  const outputs = (x = 100, presence = 1) => [Float32Array.of(x), Float32Array.of(presence)];

  /** The answers to twelve frames, and whether the GPU was asked for the last. */
  async function run(onGpu: (frame: number) => Promise<Float32Array[]>, right = outputs()) {
    let [frame, asked] = [0, 0];
    const cpu = vi.fn(() => after(30, right));
    const network = withFallback(() => {
      asked = frame;
      return onGpu(frame);
    }, cpu);
    for (; frame < 12; frame++) {
      const answer = network(new Float32Array());
      await vi.runAllTimersAsync();
      expect(await answer).toEqual(right);
    }
    return { isOnGpu: asked === 11, cpuRuns: cpu.mock.calls.length };
  }

  test("stays on a GPU that agrees, and soon stops asking the CPU", async () => {
    expect(await run(() => after(5, outputs()))).toEqual({ isOnGpu: true, cpuRuns: 5 });
  });

  test("stays on the GPU in an empty room", async () => {
    expect((await run(() => after(5, outputs(0, 0)), outputs(0, 0))).isOnGpu).toBe(true);
  });

  const later = (fault: () => Promise<Float32Array[]>) => (frame: number) =>
    frame < 8 ? after(5, outputs()) : fault();
  test.each([
    ["is wrong", () => after(5, outputs(110))],
    ["is slower", () => after(90, outputs())],
    ["stops finding anybody", later(() => after(5, outputs(100, 0)))],
    ["stops giving numbers", later(() => after(5, outputs(Number.NaN)))],
    ["fails", later(() => Promise.reject(new Error("device lost")))],
    ["hangs", later(() => new Promise(() => {}))],
  ])("loses no frame when the GPU %s", async (_, gpu) => {
    expect((await run(gpu)).isOnGpu).toBe(false);
  });
});

describe("the pose tracker's worker", () => {
  function workers(fails: (mayUseGpu: boolean, isFrame: boolean) => boolean | "silently") {
    const made: { mayUseGpu: boolean; isEnded: boolean }[] = [];
    const context = { drawImage() {}, getImageData: () => ({ data: new Uint8ClampedArray() }) };
    vi.spyOn(HTMLCanvasElement.prototype, "getContext").mockReturnValue(context as never);
    vi.stubGlobal("navigator", { gpu: {} });
    class StandIn {
      state = { mayUseGpu: false, isEnded: false };
      onmessage = (_: object) => {};
      postMessage(message: { mayUseGpu: boolean }) {
        const isFrame = "picture" in message;
        if (!isFrame) made.push(Object.assign(this.state, { mayUseGpu: message.mayUseGpu }));
        const isFailing = fails(this.state.mayUseGpu, isFrame);
        if (isFailing === "silently") return;
        this.onmessage({ data: isFailing ? { failure: "abort" } : { landmarks: [] } });
      }
      terminate() {
        this.state.isEnded = true;
      }
    }
    vi.stubGlobal("Worker", StandIn);
    return made;
  }

  test("leaves a software GPU alone, gets a smaller picture, and ends when closed", async () => {
    drawWith("software");
    const made = workers(() => false);
    const tracker = await Tracker.open();
    expect(await tracker.track(VIDEO, 0)).toMatchObject({ width: 1280, height: 720 });
    tracker.close();
    expect(made).toEqual([{ mayUseGpu: false, isEnded: true }]);
  });

  test.each([false, true])(
    "starts again on the CPU after a crash (in a frame: %s)",
    async (when) => {
      drawWith("hardware");
      const made = workers((mayUseGpu, isFrame) => mayUseGpu && isFrame === when);
      await (await Tracker.open()).track(VIDEO, 0);
      expect(made).toEqual([
        { mayUseGpu: true, isEnded: true },
        { mayUseGpu: false, isEnded: false },
      ]);
    },
  );

  test("is replaced when it falls silent, and given up if the new one fails too", async () => {
    vi.useFakeTimers();
    drawWith("software");
    let failure: boolean | "silently" = false;
    const made = workers((_, isFrame) => isFrame && failure);
    const tracker = await Tracker.open();
    await tracker.track(VIDEO, 0);
    failure = "silently";
    const unanswered = tracker.track(VIDEO, 1);
    await vi.runAllTimersAsync();
    expect((await unanswered).landmarks).toEqual([]);
    expect(made.map(({ isEnded }) => isEnded)).toEqual([true, false]);
    failure = true;
    await expect(tracker.track(VIDEO, 2)).rejects.toThrow("abort");
  });

  test("that cannot load is ended, and the patient is told", async () => {
    drawWith("hardware");
    const made = workers(() => true);
    await expect(Tracker.open()).rejects.toBeInstanceOf(Trouble);
    expect(made.map(({ isEnded }) => isEnded)).toEqual([true, true]);
  });
});

describe("the hand tracker", () => {
  async function openAfterTenSeconds(gpu: () => unknown[], cpu: () => unknown[]) {
    const open = new Set<string>();
    const tracker = await HandTracker.open(async (onCpu) => {
      const name = onCpu ? "cpu" : "gpu";
      open.add(name);
      return {
        track: async () => ({ multiHandLandmarks: (onCpu ? cpu : gpu)() }) as Results,
        close: () => void open.delete(name),
      };
    });
    for (let second = 0; second < 10; second++) {
      await tracker.track(VIDEO);
      await vi.advanceTimersByTimeAsync(1000);
    }
    const used = [...open];
    tracker.close();
    await vi.advanceTimersByTimeAsync(0);
    expect([...open]).toEqual([]);
    return used;
  }
  const hand = () => [[]];

  test("keeps a GPU that finds the hand, however late that is raised", async () => {
    drawWith("hardware");
    const from = performance.now() + 7000;
    const late = () => (performance.now() > from ? hand() : []);
    expect(await openAfterTenSeconds(late, late)).toEqual(["gpu"]);
  });

  test.each([
    ["is software", "software", hand],
    ["finds no hand", "hardware", () => []],
    ["fails", "hardware", () => JSON.parse("")],
  ] as const)("uses the CPU when the GPU %s", async (_, kind, gpu) => {
    drawWith(kind);
    expect(await openAfterTenSeconds(gpu, hand)).toEqual(["cpu"]);
  });
});

test("a tracker a little slower than the camera never waits, and gets no frame twice", async () => {
  const [stop, taken] = [new AbortController(), [] as number[]];
  const work = (at: number) => after<void>(40, void taken.push(at));
  eachFrame(VIDEO, stop.signal, work, () => {});
  await vi.advanceTimersByTimeAsync(1000);
  stop.abort();
  await vi.advanceTimersByTimeAsync(1000);
  expect([taken.length, new Set(taken).size]).toEqual([25, 25]);
});
