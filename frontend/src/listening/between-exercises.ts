// With voice control, the summary asks about pain and leads on to the next exercise, with no touch.
import { Voice } from "../session/voice";
import { byId, setText } from "../shared/dom";
import { hasChosenVoiceControl } from "./control";
import { Interpreter } from "./interpreter";
import { onDeviceRecogniser, Recogniser } from "./recogniser";
import { ratingIn } from "./words";

// Set by an exercise as it ends, and by a summary that is left by voice, for the page that follows.
const HANDS_FREE = "hands-free";
// Browsers load their voices late.
const VOICES_AWAITED_MS = 700;

export function expectToBeSpokenTo(): void {
  if (hasChosenVoiceControl()) sessionStorage.setItem(HANDS_FREE, "yes");
}

/** True once: a page that is opened later, or by hand, keeps quiet. */
function isExpected(): boolean {
  const isSet = sessionStorage.getItem(HANDS_FREE) !== null;
  sessionStorage.removeItem(HANDS_FREE);
  return isSet && hasChosenVoiceControl();
}

function textsOf(selector: string): string[] {
  return [...document.querySelectorAll(selector)].map((one) => one.textContent?.trim() ?? "");
}

/** On the page of an exercise that was called up by voice. */
export function greetIfCalled(voice: Voice): void {
  if (!isExpected()) return;
  const words = [`${textsOf("#intro h1")[0]}.`, gettext("Say “start” when you are ready.")];
  setTimeout(() => byId("intro").hidden || voice.say(words.join(" ")), VOICES_AWAITED_MS);
}

export function speakSummary(): void {
  const engine = onDeviceRecogniser();
  if (!engine || !isExpected()) return;
  const voice = new Voice(document.createElement("button"));
  const ratings = [...document.querySelectorAll<HTMLButtonElement>(".pain-scale button")];
  const saved = ratings.findIndex((one) => one.hasAttribute("aria-current"));
  // After pain or feeling unwell this is not the main button, and nobody is led on.
  const next = document.querySelector<HTMLButtonElement>("#next button.btn-primary");
  const warnings = textsOf(".alarming h2, .alarming h2 ~ p, #over-allowed p");
  const question = questionOf(Boolean(next), ratings.length > 0, saved);
  const interpreter = new Interpreter();
  const press = (button: HTMLButtonElement | null | undefined): void => {
    if (!button) return;
    recogniser.stop();
    expectToBeSpokenTo();
    button.click();
  };
  let hasAsked = false;
  const recogniser = new Recogniser(engine, {
    state(state): void {
      byId("by-voice").hidden = state !== "listening";
      if (state !== "listening" || hasAsked) return;
      hasAsked = true;
      setText(byId("by-voice-text"), question);
      for (const words of [...warnings, question]) voice.sayNext(words);
    },
    heard(id, transcript, isFinal): void {
      // The question itself has numbers and commands in it.
      if (!isFinal || voice.isSpeaking) return;
      const rating = ratingIn(transcript);
      const order = interpreter.hear(id, transcript, isFinal, []);
      if (rating !== undefined && rating !== saved) press(ratings[rating]);
      else if (order?.command === "resume" || order?.command === "start") press(next);
    },
  });
  document.addEventListener("visibilitychange", () => recogniser.stop(), { once: true });
  if (question) setTimeout(() => recogniser.start(false), VOICES_AWAITED_MS);
}

/** None ends in a number or a command, whose echo could pass for an answer. */
function questionOf(hasNext: boolean, asksPain: boolean, saved: number): string {
  if (hasNext) {
    const following = interpolate(gettext("The next exercise is: %s."), textsOf("#next h2"));
    return `${following} ${gettext("Say “continue” when you are ready.")}`;
  }
  if (saved >= 0)
    return interpolate(
      gettext("I have saved %s for your pain. If that is wrong, say another number."),
      [saved],
    );
  return asksPain ? gettext("From 0 to 10, how much pain do you have now? Say the number.") : "";
}
