import { afterEach, beforeEach, expect, test, vi } from "vitest";
import type { Engine } from "../src/engine/engine";
import { PageFeed } from "../src/session/page-feed";
import type { Source } from "../src/session/source";
import type { Ledger, Outbox } from "../src/stream/outbox";
import { type Bundle, bodyFramesOf, encodeBatch, type Frame } from "../src/stream/protocol";
import { pass, settle, useFakeClock } from "./support/clock";
import { emptyOutbox, ledgerOf } from "./support/outbox";
import { FakeSocket } from "./support/socket";

const [STILL, REPETITION, ALARM] = [0, 1, 2];
const BUNDLE: Bundle = { engine: "v1", plan: {}, model_id: 7 };

/** Reads its events from the frames, and signs them. */
class Coach {
  private count = 0;
  misses = 0;
  constructor(private readonly text: string) {}

  feed(frames: Frame[]) {
    const { text } = this;
    const events = frames.flatMap(({ t_s, values: [what] }): object[] => {
      if (what === ALARM) return this.misses-- > 0 ? [] : [{ kind: "alarm", t_s, text }];
      if (what !== REPETITION) return [];
      return [{ kind: "repetition", t_s, number: ++this.count, ok: true, text }];
    });
    return { status: { t_s: frames.at(-1)?.t_s, count: this.count }, events };
  }
}

class Worker {
  version = "v1";
  coach = new Coach("device");
  opened: Bundle[] = [];
  delayMs = 0;
  crashes = 0;
  close = vi.fn();

  async open(bundle: Bundle) {
    this.opened.push(bundle);
    this.coach = new Coach("device");
  }

  async feed(frames: Frame[]) {
    if (this.delayMs) await new Promise((resolve) => setTimeout(resolve, this.delayMs));
    if (this.crashes-- > 0) throw new Error("Out of memory");
    return this.coach.feed(frames);
  }
}

let outbox: Outbox;
let worker: Worker;
let feed: PageFeed;
let capture: (at: number, values: number[], pose: never) => void;
let server: { coach: Coach; batch: number; socket?: FakeSocket; extra: object };
const listener = { reply: vi.fn(), connection: vi.fn(), pose: vi.fn(), silence: vi.fn() };

beforeEach(async () => {
  outbox = await emptyOutbox();
  useFakeClock();
  FakeSocket.install();
  vi.clearAllMocks();
  vi.spyOn(console, "warn").mockImplementation(() => {});
  worker = new Worker();
  server = { coach: new Coach("server"), batch: 0, extra: {} };
});
afterEach(() => {
  feed.halt();
  vi.clearAllTimers();
});

function start(bundle?: Bundle, changes: Partial<Ledger> = {}) {
  const source = {
    start: (onFrame: typeof capture) => {
      capture = onFrame;
    },
    stop() {},
  } as unknown as Source;
  const ledger = { ...ledgerOf("a"), channels: ["what", "command"], ...changes };
  const own = { engine: worker as unknown as Engine, bundle };
  feed = new PageFeed(source, "/ws/", ledger, outbox, listener, false, own);
}

async function connect(ready: object = { engine: "v1", bundle: BUNDLE }) {
  await settle();
  server.socket = FakeSocket.latest;
  server.socket.accept();
  server.socket.answer({ type: "ready", stored: server.batch, status: { t_s: null }, ...ready });
}

function disconnect() {
  server.socket?.drop();
  server.socket = undefined;
}

function serve() {
  for (const data of server.socket?.sent ?? []) {
    if (typeof data === "string") continue;
    const batch = new DataView(data.buffer).getUint32(0, true);
    if (batch <= server.batch) continue;
    server.batch = batch;
    const coached = server.coach.feed(bodyFramesOf(data));
    server.socket?.answer({ type: "coach", batch, ...coached, ...server.extra });
    server.socket?.answer({ type: "stored", batch });
  }
}

/** One frame that shows `what`, and then stillness. */
async function move(what: number, ms = 500) {
  for (let k = 0; k < ms / 100; k++) {
    capture(performance.now(), [k ? STILL : what], undefined as never);
    await pass(100);
    serve();
  }
}

function heard() {
  const events = listener.reply.mock.calls.flatMap(([reply]) => reply.events ?? []);
  return events.map(({ number, kind, text }) => `${text}: ${number ?? kind}`);
}

async function batchesIn(ms: number) {
  const before = server.batch;
  await move(STILL, ms);
  return server.batch - before;
}

async function coachedByDevice() {
  start();
  await connect();
  await move(STILL);
  await move(REPETITION);
}

test("only the device speaks, and it sends once a second", async () => {
  await coachedByDevice();
  expect(server.socket?.messages[0].engine).toBe("v1");
  expect(await batchesIn(3000)).toBe(3);
  expect(heard()).toEqual(["device: 1"]);
});

test("a watcher, or an alarm, does not wait for a full batch", async () => {
  await coachedByDevice();
  await batchesIn(1000);
  const feeding = vi.spyOn(server.coach, "feed");
  await move(ALARM, 300);
  expect(feeding.mock.results.flatMap(({ value }) => value.events)).toHaveLength(1);
  server.extra = { watched: true };
  await batchesIn(1100);
  expect(await batchesIn(1000)).toBe(10);
  expect(listener.reply).toHaveBeenCalledWith(expect.objectContaining({ watched: true }));
});

test("a lost connection changes nothing that the patient hears", async () => {
  await coachedByDevice();
  disconnect();
  await move(ALARM, 2000);
  await move(REPETITION, 3000);
  await connect({ engine: "v1" });
  await move(REPETITION, 2000);
  expect(heard()).toEqual(["device: 1", "device: alarm", "device: 2", "device: 3"]);
  expect(listener.connection).not.toHaveBeenCalledWith(false);
});

test("a stop from the clinic reaches a patient whom the device coaches", async () => {
  await coachedByDevice();
  server.socket?.answer({ type: "stop", reason: "held" });
  expect(listener.reply).toHaveBeenLastCalledWith({ type: "stop", reason: "held" });
});

test.each(["crashes", "delayMs"] as const)("the server takes over a warning: %s", async (fault) => {
  await coachedByDevice();
  worker[fault] = fault === "crashes" ? 1 : 1500;
  await move(ALARM, 1200);
  expect(heard()).toEqual(["device: 1", "server: alarm"]);
  worker.delayMs = 0;
  await move(REPETITION, 2000);
  expect(await batchesIn(1000)).toBe(10);
  disconnect();
  await move(REPETITION);
  expect(heard().slice(2)).toEqual(["server: 2", "device: 3"]);
});

test("with no server, a crashed worker starts again and misses nothing", async () => {
  start(BUNDLE);
  await move(REPETITION);
  worker.crashes = 1;
  await move(ALARM);
  await move(REPETITION);
  expect(heard()).toEqual(["device: 1", "device: alarm", "device: 2"]);
});

test("with neither coach, the patient is told", async () => {
  await coachedByDevice();
  disconnect();
  worker.crashes = Infinity;
  await move(STILL, 1000);
  expect(listener.connection).toHaveBeenLastCalledWith(false);
  expect(worker.opened).toHaveLength(2);
});

test("an engine that loads late takes over without repeating anything", async () => {
  const open = worker.open.bind(worker);
  worker.open = (bundle) => new Promise((done) => setTimeout(() => done(open(bundle)), 2000));
  start();
  await connect();
  await move(REPETITION);
  await move(ALARM, 2500);
  await move(REPETITION);
  expect(heard()).toEqual(["server: 1", "server: alarm", "device: 2"]);
});

test("the server prevails over a device that missed something", async () => {
  await coachedByDevice();
  worker.coach.misses = 1;
  await move(ALARM, 1500);
  await move(REPETITION);
  expect(heard()).toEqual(["device: 1", "server: alarm", "server: 2"]);
});

test("another version of the engine stops coaching once the server is heard from", async () => {
  start(BUNDLE);
  await move(REPETITION);
  await connect({ engine: "v2" });
  await move(REPETITION, 1000);
  disconnect();
  await move(REPETITION);
  expect(heard()).toEqual(["device: 1", "server: 2"]);
  expect(listener.connection).toHaveBeenLastCalledWith(false);
});

test("a bundle for another version is never opened", async () => {
  start({ ...BUNDLE, engine: "v2" });
  await move(REPETITION);
  expect([worker.opened, heard()]).toEqual([[], []]);
});

test("a kept bundle carries on from the day's count, and names its model", async () => {
  start(BUNDLE, { doneBefore: 4 });
  await move(STILL);
  await connect({ engine: "v1" });
  expect(worker.opened[0]?.plan.done_before).toBe(4);
  expect(server.socket?.messages[0]).toMatchObject({ model: 7 });
  expect(server.socket?.messages[0]).not.toHaveProperty("engine");
});

test.each([
  [1, ["device: 2"]],
  [2, []],
])("after a reload it coaches only if it has every batch: %i made", async (lastBatch, expected) => {
  const data = encodeBatch(lastBatch, 0, [{ t_s: 1, values: Float32Array.of(REPETITION, 0) }]);
  await outbox.save(ledgerOf("a"), [{ session: "a", number: lastBatch, data }]);
  start(BUNDLE, { lastBatch, lastT: 1, startedAt: Date.now() });
  await move(STILL);
  await move(REPETITION);
  expect(heard()).toEqual(expected);
});
