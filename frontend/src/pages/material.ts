import { byId } from "../shared/dom";

const button = document.getElementById("listen");

function readAloud(toggle: HTMLElement): void {
  const language = document.documentElement.lang;
  // A voice that is not on this device would send the text to its maker.
  const voice = speechSynthesis
    .getVoices()
    .find((v) => v.localService && v.lang.startsWith(language));
  // Line by line, because some browsers fall silent in a long text.
  const lines = byId("text").textContent.split("\n").filter(Boolean);
  lines.forEach((line, k) => {
    const words = Object.assign(new SpeechSynthesisUtterance(line), { lang: language, rate: 0.9 });
    if (voice) words.voice = voice;
    if (k === lines.length - 1) {
      words.onend = (): void => toggle.setAttribute("aria-pressed", "false");
      words.onerror = words.onend;
    }
    speechSynthesis.speak(words);
  });
}

if (button && "speechSynthesis" in window) {
  button.hidden = false;
  button.addEventListener("click", () => {
    const begin = button.getAttribute("aria-pressed") === "false";
    speechSynthesis.cancel();
    button.setAttribute("aria-pressed", String(begin));
    if (begin) readAloud(button);
  });
  addEventListener("pagehide", () => speechSynthesis.cancel());
}
