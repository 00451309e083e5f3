import { beforeEach, expect, test, vi } from "vitest";
import { trackVideo } from "../src/camera/video-file";
import { Voice } from "../src/session/voice";
import { byId } from "../src/shared/dom";
import { utteranceOf } from "../src/shared/voices";
import type { Call } from "../src/visit/call";
import { openMedia } from "../src/visit/media";
import { PatientExercise } from "../src/visit/patient-exercise";
import type { Setup } from "../src/visit/protocol";
import { useFakeClock } from "./support/clock";
import { IPhone } from "./support/iphone";
import { FakeSocket } from "./support/socket";
import { markupOf } from "./support/templates";

vi.mock("htmx.org", () => ({ default: {} }));
vi.mock("../src/camera/tracker", () => ({
  Tracker: { open: async () => ({ track: async () => ({ landmarks: [1] }), close() {} }) },
}));
vi.mock("../src/camera/pose/channels", () => ({ CSV_HEADER: "t_s", csvLine: String }));

const wait = (ms = 0) => vi.advanceTimersByTimeAsync(ms);
let phone: IPhone;

beforeEach(() => {
  useFakeClock();
  vi.resetModules();
  phone = new IPhone();
  document.body.innerHTML = '<main id="main"><button id="mute"></button></main>';
});

test("a warning is spoken after starting muted, and turning the sound on", () => {
  localStorage.setItem("muted", "yes");
  const voice = new Voice(byId("mute"));
  phone.tap();
  voice.setMuted(false);
  voice.say("Stop.", true);
  expect(phone.spoken).toEqual(["Stop."]);
});

test("a click that the page made itself does not use up the tap", () => {
  const voice = new Voice(byId("mute"));
  document.body.click();
  expect(voice.awaitsTap).toBe(true);
  phone.tap();
  voice.say("Stop.", true);
  expect(phone.spoken).toEqual(["Stop."]);
});

test("chimes sound past the silent switch, and again after a phone call", async () => {
  const voice = new Voice(byId("mute"));
  byId("main").onclick = () => voice.unlock();
  phone.tap(byId("main"));
  voice.chime(880);
  await wait();
  phone.takeCall();
  voice.chime(220);
  await wait();
  expect(phone.tones).toEqual([880, 220]);
});

test("in an answered call, no exercise begins until its warnings can be spoken", async () => {
  document.body.innerHTML = markupOf("visits/call.html");
  const asked = vi.fn(() => new Promise(() => {}));
  vi.stubGlobal("fetch", asked);
  const own = { has_picture: true, refusal: "" };
  const call = { own, page: "here", tell: (news: object) => Object.assign(own, news) };
  const exercise = new PatientExercise(call as unknown as Call, {} as Setup);
  const therapistStarts = async (id: number) => {
    Object.assign(call, { other: { state: { wish: { id, to: "here", prescription: 7 } } } });
    exercise.update();
    await wait();
  };
  expect(byId("allow-warnings").hidden).toBe(false);
  await therapistStarts(1);
  expect(own.refusal).toContain("Turn on spoken warnings");
  expect(asked).not.toHaveBeenCalled();
  phone.tap(byId("allow-warnings"));
  await therapistStarts(2);
  expect(asked).toHaveBeenCalled();
  expect(byId("allow-warnings").hidden).toBe(true);
  speechSynthesis.speak(utteranceOf("Stop."));
  expect(phone.spoken).toEqual(["Stop."]);
});

test("a call rings on a page that was tapped, and the microphone still opens", async () => {
  FakeSocket.install();
  document.body.innerHTML += `<template id="bell"><p>
    <b data-caller></b><a data-answer></a><a data-decline></a><i data-later></i></p></template>`;
  await import("../src/pages/bell");
  await wait(1000);
  const ring = async () => {
    FakeSocket.latest.answer({ type: "ring", caller: "Therapist", answer_url: "/" });
    await wait(2000);
  };
  await ring();
  phone.tap();
  await wait();
  expect(phone.tones).toEqual([]);
  await ring();
  expect(phone.tones).toEqual([660, 880]);
  vi.stubGlobal("isSecureContext", true);
  vi.stubGlobal("RTCPeerConnection", class {});
  expect((await openMedia()).trouble).toBeNull();
});

test("a refused wake lock is won at the next tap, and kept through a phone call", async () => {
  const { allowSleep, stayAwake } = await import("../src/shared/wake-lock");
  const staysOnAfter = async (act: () => void) => {
    act();
    await wait(10_000);
    return phone.staysOn;
  };
  expect(await staysOnAfter(stayAwake)).toBe(false);
  expect(await staysOnAfter(() => phone.tap())).toBe(true);
  expect(await staysOnAfter(() => phone.takeCall())).toBe(true);
  expect(await staysOnAfter(allowSleep)).toBe(false);
  expect(await staysOnAfter(() => phone.tap())).toBe(false);
});

test.each([
  ["18_3", true, true],
  ["18_4", true, false],
  ["17_5", false, false],
])("on iOS %s, installed: %s, a locking screen is warned of: %s", async (ios, standalone, is) => {
  new IPhone({ standalone, userAgent: `(iPhone; CPU iPhone OS ${ios} like Mac OS X)` });
  (await import("../src/shared/wake-lock")).warnIfScreenMayLock(byId("mute"));
  expect(byId("main").textContent.includes("may lock its screen")).toBe(is);
});

test.each([
  ["Safari", "com.apple.eloquence.en-US.Eddy", ""],
  ["Firefox", "urn:moz-tts:osx:com.apple.speech.synthesis.voice.Bahh", ""],
  ["Chrome", "Bad News", "Bad News"],
])("%s's novelty voices are passed over", (_, voiceURI, name) => {
  const voices = [{ voiceURI, name }, { name: "Samantha" }];
  speechSynthesis.getVoices = () =>
    voices.map((one) => ({ ...one, lang: "en-US", localService: true, default: true }));
  expect(utteranceOf("One").voice?.name).toBe("Samantha");
});

/** It reads no picture until it is told to, and, saving power, refuses to play. */
function lazyVideo(canDecode: boolean) {
  vi.spyOn(URL, "createObjectURL").mockReturnValue("blob:video");
  const video = {
    ...{ videoWidth: 640, duration: 0.2, onloadeddata() {}, onseeked() {}, pause() {} },
    load: () => canDecode && setTimeout(() => video.onloadeddata()),
    play: () => Promise.reject(new DOMException("", "NotAllowedError")),
    set currentTime(_: number) {
      setTimeout(() => video.onseeked());
    },
  };
  return video as unknown as HTMLVideoElement;
}

test("a video is followed although the phone would stop at its metadata", async () => {
  const table = trackVideo(new File([], "a.mov"), lazyVideo(true), undefined, () => {});
  await wait(100);
  expect((await table).split("\n")).toHaveLength(4);
});

test("a video that never loads is refused, with what to do", async () => {
  const table = trackVideo(new File([], "a.mov"), lazyVideo(false), undefined, () => {});
  await Promise.all([expect(table).rejects.toThrow("Save it as MP4"), wait(30_000)]);
});
