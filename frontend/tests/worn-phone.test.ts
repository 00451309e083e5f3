import { beforeEach, expect, test, vi } from "vitest";
import { insistOnVoice, timeStrapping } from "../src/kinds/coached/wearing";
import { byId } from "../src/shared/dom";
import { ExercisePage } from "./support/exercise-page";
import { IPhone } from "./support/iphone";
import { speakInTime } from "./support/speech";

const wait = (ms = 0) => vi.advanceTimersByTimeAsync(ms);
let page: ExercisePage;

beforeEach(() => {
  vi.resetModules();
  page = new ExercisePage();
});

function strapOn() {
  const [speech, begun] = [speakInTime(page.speech), vi.fn()];
  insistOnVoice(page.voice);
  timeStrapping(page.voice).then(begun);
  return { speech, begun };
}

test("the time to strap it on begins after the steps, which are spoken even if muted", async () => {
  page.voice.setMuted(true);
  const { speech, begun } = strapOn();
  await wait(36_000);
  expect(begun).not.toHaveBeenCalled();
  await wait(6000);
  expect(begun).toHaveBeenCalled();
  expect(page.heard().slice(-7)).toEqual([
    "Use a band or a sleeve, with the screen facing out.",
    "You have 30 seconds. Then I will tell you what to do.",
    ...["20 seconds to go.", "10 seconds to go.", "3", "2", "1"],
  ]);
  expect(speech.cutShort).toEqual([]);
});

test("they can have more time, or begin at once", async () => {
  const { begun } = strapOn();
  await wait(35_000);
  byId("wearing-longer").click();
  await wait(25_000);
  expect(begun).not.toHaveBeenCalled();
  byId("worn").click();
  await wait();
  expect(begun).toHaveBeenCalled();
});

test("a phone with no voice is not worn", () => {
  page.speech.getVoices = () => [{ lang: "fr-FR", localService: true }];
  expect(() => insistOnVoice(page.voice)).toThrow("cannot speak");
});

/** Safari lets the sensors be asked for only inside a tap. */
async function openInTap(answer: string) {
  const phone = new IPhone();
  const requestPermission = async () => (phone.isTapping ? answer : Promise.reject(new Error()));
  vi.stubGlobal("DeviceMotionEvent", { requestPermission });
  const { WornPhone } = await import("../src/phone/worn-phone");
  const opened = new Promise<InstanceType<typeof WornPhone>>((resolve) => {
    document.addEventListener("click", () => resolve(WornPhone.open()));
  });
  phone.tap();
  return { opened };
}

function sense() {
  const readings = {
    accelerationIncludingGravity: { x: 0, y: 9.8, z: 0 },
    rotationRate: { alpha: 0, beta: 0, gamma: 0 },
  };
  dispatchEvent(Object.assign(new Event("devicemotion"), readings));
}

test.each([
  ["denied", "choose Allow"],
  ["granted", "send nothing"],
])("sensors that are %s, and silent, are explained", async (answer, words) => {
  const { opened } = await openInTap(answer);
  await Promise.all([expect(opened).rejects.toThrow(words), wait(3000)]);
});

test("sensors that stop give empty frames, so that the coach says so", async () => {
  const { opened } = await openInTap("granted");
  await wait();
  sense();
  const widths: number[] = [];
  (await opened).start((_, values) => widths.push(values.length));
  sense();
  await wait(1200);
  expect(widths).toEqual([10, 0, 0]);
});
