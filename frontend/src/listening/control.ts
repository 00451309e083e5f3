// Sets up voice control: its opt-in, its button and its recogniser.
import type { Voice } from "../session/voice";
import { byId, setText } from "../shared/dom";
import { keep, kept } from "../shared/storage";
import { OverheardVoice } from "./echo-filter";
import { Interpreter } from "./interpreter";
import { onDeviceRecogniser, Recogniser, type State } from "./recogniser";
import { obey } from "./voice-commands";
import { type Command, phrases } from "./words";

// It holds the user's id, so that one person's choice opens no microphone on another.
const CHOSEN_BY = "voice-control";
const LISTENED_ON = ["intro", "placing", "wearing", "loading", "connecting", "live"];

function stateText(state: State): string {
  const texts: Record<State, string> = {
    off: "",
    starting: gettext("Starting the microphone. If your browser asks, choose Allow."),
    downloading: gettext("Your browser is downloading your language. This happens only once."),
    listening: gettext("Listening"),
    "not-downloaded": gettext(
      "Voice control is off: your language has not been downloaded. Check your connection, and turn it on again.",
    ),
    unavailable: gettext(
      "Voice control is off: this browser cannot understand your language without sending sound away. Use the buttons.",
    ),
    blocked: gettext(
      "Voice control is off: the microphone is blocked or missing. Allow it with the sign beside the address, or use the buttons.",
    ),
    failed: gettext("Voice control has stopped working. Use the buttons, or turn it on again."),
  };
  return texts[state];
}

function isOn(state: State): boolean {
  return ["starting", "downloading", "listening"].includes(state);
}

function show(state: State): void {
  document.body.dataset.voice = state;
  byId<HTMLInputElement>("use-voice").checked = isOn(state);
  // The live screen has little room, so only those who use it get the button.
  if (state !== "off") byId("listening").hidden = false;
  byId("listen").setAttribute("aria-pressed", String(isOn(state)));
  for (const line of document.querySelectorAll<HTMLElement>(".voice-state"))
    setText(line, stateText(state));
}

const userId = (): number => Number(document.body.dataset.user);

export function hasChosenVoiceControl(): boolean {
  return kept(CHOSEN_BY) === userId();
}

export function isListening(): boolean {
  return document.body.dataset.voice === "listening";
}

export function showPhrases(): void {
  for (const word of document.querySelectorAll<HTMLElement>("[data-say]"))
    word.textContent = phrases()[word.dataset.say as Command][0] ?? "";
}

/** The page's voice. Where speech can be recognised on the device, voice control is offered too. */
export function voiceWithControl(): Voice {
  const [voice, engine] = [new OverheardVoice(byId("mute")), onDeviceRecogniser()];
  if (!engine) return voice;
  const interpreter = new Interpreter();
  let [state, screen, isChosen] = ["off" as State, "intro", hasChosenVoiceControl()];
  const recogniser = new Recogniser(engine, {
    state(next): void {
      // Somebody across the room is relying on it.
      if (state === "listening" && next !== "off" && !isOn(next))
        voice.sayNext(gettext("Voice control is off. Use the buttons."));
      // What the patient must put right is said once, and not again at every exercise.
      if (["not-downloaded", "unavailable", "blocked"].includes(next)) keep(CHOSEN_BY, null);
      state = next;
      show(state);
    },
    heard(id, transcript, isFinal): void {
      const order = interpreter.hear(id, transcript, isFinal, voice.lately);
      if (order && obey(order)) voice.chime(740, 0.12);
    },
  });
  const follow = (mayDownload = false): void => {
    if (!isChosen || document.hidden || !LISTENED_ON.includes(screen)) recogniser.stop();
    else if (mayDownload || state === "off") recogniser.start(mayDownload);
  };
  const toggle = (): void => {
    isChosen = !isOn(state);
    keep(CHOSEN_BY, isChosen ? userId() : null);
    follow(true);
  };
  byId("use-voice").addEventListener("change", toggle);
  byId("listen").addEventListener("click", toggle);
  document.addEventListener("visibilitychange", () => follow());
  document.addEventListener("rehab:screen", (event) => {
    screen = (event as CustomEvent<string>).detail;
    follow();
  });
  showPhrases();
  byId("voice-offer").hidden = false;
  follow();
  return voice;
}
