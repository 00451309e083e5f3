import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { FrameUploader } from "../src/stream/frame-uploader";
import { Outbox } from "../src/stream/outbox";
import { pass, settle, useFakeClock } from "./support/clock";
import { emptyOutbox, keptNumbers, ledgerOf } from "./support/outbox";
import { FakeSocket } from "./support/socket";

let outbox: Outbox;
let link: FrameUploader;
const listener = { connection: vi.fn(), failure: vi.fn() };

beforeEach(async () => {
  outbox = await emptyOutbox();
  useFakeClock();
  FakeSocket.install();
  vi.clearAllMocks();
  link = new FrameUploader("/ws/", ledgerOf("a"), outbox, listener);
  await connect(0);
});
afterEach(() => link.stop());

async function connect(stored: number) {
  await settle();
  FakeSocket.latest.accept();
  await answer({ type: "ready", stored });
}

async function answer(message: object) {
  FakeSocket.latest.answer(message);
  await settle();
}

function pushFrame() {
  link.push({ t_s: performance.now() / 1000, values: Float32Array.of(1) });
}

async function makeBatches(count: number) {
  for (let k = 0; k < count; k++) {
    pushFrame();
    await pass(100);
  }
}

test("a batch is kept until it is stored, not merely coached", async () => {
  await makeBatches(3);
  expect(FakeSocket.latest.batchNumbers).toEqual([1, 2, 3]);
  await answer({ type: "coach", batch: 3 });
  expect(await keptNumbers(outbox, "a")).toEqual([1, 2, 3]);
  await answer({ type: "stored", batch: 2 });
  expect(await keptNumbers(outbox, "a")).toEqual([3]);
});

test("after a break, exactly what the server lacks is sent again", async () => {
  await makeBatches(3);
  FakeSocket.latest.drop();
  await makeBatches(5);
  await connect(2);
  expect(FakeSocket.latest.batchNumbers).toEqual([3, 4, 5, 6, 7, 8]);
});

test("a backlog is sent no faster than it is stored", async () => {
  await makeBatches(45);
  expect(FakeSocket.latest.batchNumbers).toHaveLength(40);
  await answer({ type: "stored", batch: 5 });
  expect(FakeSocket.latest.batchNumbers).toHaveLength(45);
});

test("late answers count as a lost connection, until they catch up", async () => {
  await makeBatches(28);
  expect(listener.connection.mock.calls).toEqual([[true]]);
  await makeBatches(5);
  expect(listener.connection).toHaveBeenLastCalledWith(false);
  await answer({ type: "stored", batch: 33 });
  await pass(100);
  expect(listener.connection).toHaveBeenLastCalledWith(true);
});

test("finishing sends the last frames, and is repeated until the server confirms it", async () => {
  pushFrame();
  const finished = link.finish("tired");
  await settle();
  FakeSocket.latest.drop();
  await pass(500);
  await connect(0);
  expect(FakeSocket.latest.batchNumbers).toEqual([1]);
  const finish = { type: "finish", last_batch: 1, reason: "tired" };
  expect(FakeSocket.all.map(({ messages }) => messages.at(-1))).toMatchObject([finish, finish]);
  await answer({ type: "finished" });
  await finished;
  expect(await outbox.ledgers()).toEqual([]);
});

test("a page that closes hands its unsent frames to the next", async () => {
  await makeBatches(1);
  pushFrame();
  dispatchEvent(new Event("pagehide"));
  await link.stop();
  const [ledger] = await (await Outbox.open()).ledgers();
  link = new FrameUploader("/ws/", ledger, outbox, listener);
  await connect(0);
  await makeBatches(1);
  expect(FakeSocket.latest.batchNumbers).toEqual([1, 2, 3]);
});

test("a full disk does not stop the sending", async () => {
  vi.spyOn(console, "warn").mockImplementation(() => {});
  vi.spyOn(outbox, "save").mockRejectedValue(new DOMException("", "QuotaExceededError"));
  await makeBatches(2);
  expect(FakeSocket.latest.batchNumbers).toEqual([1, 2]);
});

test("a refusal stops the retries, and loses nothing", async () => {
  await makeBatches(1);
  await answer({ type: "error", code: "not_stored", message: "" });
  expect(listener.failure).not.toHaveBeenCalled();
  pushFrame();
  await answer({ type: "error", code: "not_found", message: "Gone" });
  await pass(6000);
  expect(listener.failure).toHaveBeenCalledWith("not_found", "Gone");
  expect([FakeSocket.all.length, await keptNumbers(outbox, "a")]).toEqual([1, [1, 2]]);
});

test("each connection is told when the device takes over the coaching, and when it stops", async () => {
  let isCoaching = true;
  const told = () => FakeSocket.latest.messages.slice(1).map((message) => message.on_device);
  await link.stop();
  link = new FrameUploader("/ws/", ledgerOf("b"), outbox, { isCoaching: () => isCoaching });
  await connect(0);
  await makeBatches(3);
  expect(told()).toEqual([true]);
  FakeSocket.latest.drop();
  await makeBatches(5);
  await connect(3);
  isCoaching = false;
  await pass(200);
  expect(told()).toEqual([true, false]);
});
