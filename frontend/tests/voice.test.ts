import { beforeEach, expect, test, vi } from "vitest";
import { OverheardVoice } from "../src/listening/echo-filter";
import { Interpreter } from "../src/listening/interpreter";
import { useFakeClock } from "./support/clock";

let queue: { text: string; lang: string }[];
let voices: { lang: string; localService: boolean; default: boolean }[];
let mute: HTMLElement;
const queued = () => queue.map(({ text }) => text);

beforeEach(() => {
  useFakeClock();
  [queue, voices] = [[], [{ lang: "en-GB", localService: true, default: false }]];
  document.documentElement.lang = "en";
  document.body.innerHTML = '<button></button><div id="picker"></div>';
  mute = document.querySelector("button") as HTMLElement;
  vi.stubGlobal(
    "SpeechSynthesisUtterance",
    class {
      constructor(readonly text: string) {}
    },
  );
  vi.stubGlobal("speechSynthesis", {
    getVoices: () => voices,
    speak: (utterance: (typeof queue)[0]) => queue.push(utterance),
    cancel: () => queue.splice(0),
    addEventListener() {},
  });
});

test("new words replace old ones, but do not cut a warning short", () => {
  const voice = new OverheardVoice(mute);
  voice.say("One");
  voice.say("Too far", true);
  vi.advanceTimersByTime(3900);
  voice.say("Two");
  expect(queued()).toEqual(["Too far", "Two"]);
  vi.advanceTimersByTime(200);
  voice.say("Three");
  expect(queued()).toEqual(["Three"]);
});

test("muting lasts to the next page", () => {
  new OverheardVoice(mute);
  mute.click();
  new OverheardVoice(document.createElement("button")).say("One");
  expect(queued()).toEqual([]);
});

test("no cue goes to a voice outside the device, and the patient is told of the silence", () => {
  voices = [{ lang: "en-US", localService: false, default: true }];
  new OverheardVoice(mute).say("One");
  expect(queued()).toEqual([]);
  expect(document.querySelector("#no-voice")?.textContent).toContain("will not speak");
});

test("the page's language rules over the device's default voice", () => {
  document.documentElement.lang = "es";
  voices = [
    { lang: "en-US", localService: true, default: true },
    { lang: "es_MX", localService: true, default: false },
  ];
  new OverheardVoice(mute).say("Uno");
  expect(queue).toMatchObject([{ text: "Uno", lang: "es-MX" }]);
});

test("the coach's words are remembered for as long as they can echo", () => {
  const voice = new OverheardVoice(mute);
  voice.say("Paused");
  vi.advanceTimersByTime(1750);
  expect(voice.lately).toEqual(["Paused"]);
  vi.advanceTimersByTime(500);
  expect(voice.lately).toEqual([]);
});

test.each([
  ["Stop!", [], "stop"],
  ["ow, stop", [], "hurts"],
  ["nothing hurts", [], "pause"],
  ["enough", [], "stop"],
  ["is that high enough", [], undefined],
  ["carry on", [], "resume"],
  ["I can't carry on", [], undefined],
  ["we start the film at nine", [], undefined],
  ["stop if it hurts", ["Stop if it hurts."], undefined],
  ["continue", ["Say continue when you are ready."], undefined],
  ["stop", ["Stop if it hurts."], "stop"],
])("“%s”, after the coach said %j, means %s", (heard, spoken, command) => {
  expect(new Interpreter().hear("1", heard, true, spoken)?.command).toBe(command);
});

test("halting does not wait for the final transcript, and is obeyed once", () => {
  const interpreter = new Interpreter();
  expect(interpreter.hear("1", "pause", false, [])?.command).toBe("pause");
  expect(interpreter.hear("1", "pause please", true, [])).toBeUndefined();
  expect(interpreter.hear("2", "start", false, [])).toBeUndefined();
});

test.each([
  [
    "Safari's novelty voices",
    { voiceURI: "com.apple.speech.synthesis.voice.Bells", lang: "en-US" },
  ],
  ["another language", { lang: "fra-FRA-f000" }],
])("%s are passed over, and a tag such as Firefox's on Android is understood", (_, other) => {
  voices = [other, { lang: "eng-GB-f000" }].map((one) => ({
    ...one,
    localService: true,
    default: true,
  }));
  new OverheardVoice(mute).say("One");
  expect(queue).toMatchObject([{ lang: "en-GB" }]);
});
