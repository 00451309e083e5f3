// Leads a patient through strapping on the phone, after which they can neither see nor reach it.
import { showScreen } from "../../session/screens";
import { Trouble } from "../../session/source";
import { onSingleTap } from "../../session/taps";
import type { Voice } from "../../session/voice";
import { byId, setText } from "../../shared/dom";
import { canSpeak } from "../../shared/voices";
import { warnIfScreenMayLock } from "../../shared/wake-lock";
import { timeText, toGoText } from "./prompts";

const STRAPPING_S = 30;
const CALLED_S = [20, 10];
const LAST_S = 3;
// In CSS pixels. Anything wider is a tablet.
const WIDEST_PHONE = 550;

/** The server leaves the button out for an exercise that one sensor cannot coach. */
export function offerToWear(onChoice: () => void): void {
  const button = document.getElementById("wear");
  const isPhone =
    matchMedia("(pointer: coarse)").matches && Math.min(screen.width, screen.height) < WIDEST_PHONE;
  if (!button || !isPhone || !isSecureContext) return;
  button.hidden = false;
  warnIfScreenMayLock(byId("wearing-timer"));
  onSingleTap(button, onChoice);
}

/** The voice is all that they will have. */
export function insistOnVoice(voice: Voice): void {
  if (!canSpeak()) {
    throw new Trouble(
      gettext("This phone cannot speak, so it cannot lead you while you wear it. Use the camera."),
    );
  }
  voice.setMuted(false);
}

/** Resolves when the time is up, or they say that they are ready. */
export function timeStrapping(voice: Voice): Promise<void> {
  let left = STRAPPING_S;
  let isExplaining = true;
  const wait = (words: string[]): void => {
    [left, isExplaining] = [STRAPPING_S, true];
    setText(byId("wearing-seconds"), String(left));
    voice.say("");
    const time = interpolate(gettext("You have %s. Then I will tell you what to do."), [
      timeText(left),
    ]);
    for (const sentence of [...words, time]) voice.sayNext(sentence);
  };
  showScreen("wearing");
  const steps = [...byId("wearing-steps").children].map((step) => step.textContent);
  wait(steps);
  byId("wearing-again").addEventListener("click", () => wait(steps));
  byId("wearing-longer").addEventListener("click", () => wait([]));
  return new Promise((resolve) => {
    const timer = window.setInterval(() => {
      isExplaining &&= voice.isSpeaking;
      if (isExplaining || document.hidden) return;
      setText(byId("wearing-seconds"), String(--left));
      if (!left) begin();
      else if (left <= LAST_S) voice.tick(String(left));
      else if (CALLED_S.includes(left)) voice.tick(toGoText(left));
    }, 1000);
    const begin = (): void => {
      clearInterval(timer);
      voice.say("");
      voice.chime(660);
      resolve();
    };
    onSingleTap(byId("worn"), begin);
  });
}

export async function sayToTakeItOff(voice: Voice): Promise<void> {
  voice.sayNext(gettext("You can take the phone off now."));
  await voice.finished();
}
