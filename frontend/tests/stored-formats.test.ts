// What a released page left in a browser is still read. Never edit the fixture: add another.
import "fake-indexeddb/auto";
import { openDB } from "idb";
import { beforeEach, expect, test, vi } from "vitest";
import { RedFlagOutbox } from "../src/health/red-flags";
import { unfinished } from "../src/kinds/self_reported/guide";
import { pacedAt } from "../src/kinds/self_reported/pacer";
import { sendJournal } from "../src/offline/journal";
import { currentAgenda } from "../src/offline/starting";
import { ledSessions } from "../src/stream/device-controller";
import { LabelOutbox } from "../src/stream/label-outbox";
import { Outbox } from "../src/stream/outbox";
import { resendReports } from "../src/stream/report-outbox";
import left from "./support/stored-formats-1.json";

const USER = 7;
let posted: [string, unknown][];

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["Date"], now: left.localStorage.plan.latest + 600_000 });
  for (const [key, value] of Object.entries(left.localStorage))
    localStorage.setItem(key, JSON.stringify(value));
  posted = [];
  vi.stubGlobal("fetch", async (url: string, { body }: { body: string | URLSearchParams }) => {
    posted.push([url, typeof body === "string" ? JSON.parse(body) : Object.fromEntries(body)]);
    return new Response(null, { status: 204 });
  });
});

test("unsent batches are found, with those that a closing page rescued", async () => {
  const { ledger, batch } = left.outbox;
  const database = await openDB("outbox", 1, {
    upgrade(fresh) {
      fresh.createObjectStore("ledgers", { keyPath: "session" }).put(ledger);
      const batches = fresh.createObjectStore("batches", { keyPath: ["session", "number"] });
      batches.put({ ...batch, data: Uint8Array.from(batch.data) });
    },
  });
  database.close();
  const outbox = await Outbox.existing();
  expect(await outbox.ledgers(USER)).toMatchObject([{ session: "closed" }, ledger]);
  const batches = [...(await outbox.batches("closed")), ...(await outbox.batches("filmed"))];
  expect(batches.flatMap(({ data }) => [...data])).toEqual([1, 255, 2, 255]);
});

test("the kept plan and its journal say where the day stands", () => {
  expect(currentAgenda(USER)).toMatchObject({
    tasks: [{ id: 1, times: 2, timesDone: 1 }],
    needsCheck: false,
    unrated: [],
  });
});

test("the journal is sent, in its order", async () => {
  await sendJournal(USER, "");
  const keys = ["journal:check", "journal:offline", "journal:pain"] as const;
  const entries = keys.map((key) => ["/offline/work/", { entry: left.localStorage[key].entry }]);
  expect(posted).toMatchObject(entries);
});

test("a red flag, a report and a label are sent", async () => {
  const flags = new RedFlagOutbox(USER, "", () => {});
  flags.adoptLeftovers();
  await flags.send();
  await Promise.all(resendReports(USER, () => {}).map(([, sent]) => sent));
  await new LabelOutbox(USER, "").flush();
  expect(posted).toMatchObject([
    ["/check/red-flag/", { q1: "yes", age_s: "600" }],
    ["/sessions/guided/report/", { paced: "6", amount: "5" }],
    ["/marks/", { key: "k", label: "4" }],
  ]);
});

test("a guide and a device's session carry on", () => {
  const setup = { user: USER, prescription: 1, start_url: "", csrf: "", version: "v" };
  const progress = unfinished({ ...setup, open: ["guided"] });
  expect(progress && pacedAt(progress.position)).toBe(6);
  expect(ledSessions(USER)).toMatchObject([{ session: "worn", device: 3, commands: [[1.5, 1]] }]);
});
