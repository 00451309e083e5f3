// The screen that shows and says where the phone goes, and so checks that the voice can be heard.
import { isListening } from "../../listening/control";
import { showScreen } from "../../session/screens";
import { onSingleTap } from "../../session/taps";
import type { Voice } from "../../session/voice";
import { byId } from "../../shared/dom";
import { keep, kept } from "../../shared/storage";
import { canSpeak } from "../../shared/voices";
import type { Outline } from "./outline";

const KEY = "placement";
// About as long as an exercise takes, so that it is said again in the day's next round.
const STAYS_MS = 20 * 60 * 1000;

/** Whether the phone was put in the same place for the exercise before. */
export function isPlaced({ placement }: Outline): boolean {
  const last = kept<{ format: 1; where: string; at: number }>(KEY);
  return last?.where === placement.join() && Date.now() - last.at < STAYS_MS;
}

/** A place in which the camera could not follow is not worth keeping. */
export function rememberPlace({ placement }: Outline, hasWorked: boolean): void {
  keep(KEY, hasWorked ? { format: 1, where: placement.join(), at: Date.now() } : null);
}

export function showPlacing(voice: Voice, { placement }: Outline, onPlaced: () => void): void {
  const speak = (): void => {
    byId("sound-on").hidden = !voice.isAudible;
    byId("sound-off").hidden = !voice.isMuted;
    byId("sound-none").hidden = voice.isMuted || canSpeak();
    voice.chime(660);
    voice.say("");
    for (const sentence of placement) voice.sayNext(sentence);
    if (isListening()) voice.sayNext(gettext("Say “start” when you are ready."));
  };
  for (const button of byId("placing").querySelectorAll("[data-repeat]"))
    button.addEventListener("click", () => {
      voice.setMuted(false);
      speak();
    });
  onSingleTap(byId("placed"), onPlaced);
  showScreen("placing");
  speak();
}

/** A lying body does not fit an upright picture, and a rotation lock would stand it on end. */
export function isPhoneUpright(): boolean {
  const video = document.querySelector<HTMLVideoElement>("#camera");
  return Boolean(video && video.videoHeight > video.videoWidth);
}
