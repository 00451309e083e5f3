import { beforeEach, expect, test, vi } from "vitest";
import { expectToBeSpokenTo, speakSummary } from "../src/listening/between-exercises";
import { ratingIn } from "../src/listening/words";
import { useFakeClock } from "./support/clock";
import { FakeRecognition, installSpeech } from "./support/speech";
import { markupOf } from "./support/templates";

let speech: ReturnType<typeof installSpeech>;
let pressed: string[];

async function open(...parts: string[]) {
  const line = '<p id="by-voice"><span id="by-voice-text"></span></p>';
  document.body.innerHTML = line + parts.map(markupOf).join("");
  const scale = document.querySelector(".pain-scale");
  if (scale)
    scale.innerHTML = Array.from({ length: 11 }, (_, k) => `<button>${k}</button>`).join("");
  document.body.onclick = (event) => {
    event.preventDefault();
    pressed.push((event.target as Element).textContent ?? "");
  };
  speakSummary();
  await vi.advanceTimersByTimeAsync(1000);
}

beforeEach(() => {
  useFakeClock();
  [speech, pressed] = [installSpeech(), []];
  FakeRecognition.offer();
  document.documentElement.lang = "en";
  document.body.dataset.user = "1";
  localStorage.setItem("voice-control", "1");
  sessionStorage.clear();
});

test("pain is asked and answered aloud, but not by the question's own echo", async () => {
  expectToBeSpokenTo();
  await open("assessment/summary_pain.html");
  expect(speech.spoken).toEqual([expect.stringContaining("how much pain")]);
  speech.speaking = true;
  FakeRecognition.listening[0]?.hear("ten");
  speech.speaking = false;
  FakeRecognition.listening[0]?.hear("about three");
  expect(pressed).toEqual(["3"]);
});

test("“continue” leads to the next exercise", async () => {
  expectToBeSpokenTo();
  await open("assessment/summary_next.html");
  FakeRecognition.listening[0]?.hear("continue");
  expect(pressed).toEqual(["Next exercise"]);
});

test("a summary that is opened by hand opens no microphone", async () => {
  await open("assessment/summary_pain.html");
  expect([FakeRecognition.all, speech.spoken]).toEqual([[], []]);
});

test.each([
  ["Zero.", 0],
  ["10", 10],
  ["three or four", undefined],
  ["not five", undefined],
  ["that was a hard one", undefined],
  ["11", undefined],
])("“%s” is a rating of %s", (words, rating) => {
  expect(ratingIn(words)).toBe(rating);
});
