// Speaks cues and plays chimes, using only on-device voices, so that no cue leaves the device.
import { ignoreSilentSwitch, isSilentUntilTapped, onEveryTap, Tones } from "../shared/sound";
import { canSpeak, utteranceOf } from "../shared/voices";

// Browsers load their voices late, and one that has none never says so.
const VOICES_AWAITED_MS = 1500;
const WARNING_MS = 4000;
const MS_PER_CHARACTER = 75;
const POLL_MS = 200;

/** Some browsers never say that speech has ended, so this much is allowed for it at most. */
function longestMs(text: string): number {
  return 1000 + 2 * MS_PER_CHARACTER * text.length;
}

/** It goes with the other things to know before starting. */
function showWhetherSilent(): void {
  document.getElementById("no-voice")?.remove();
  if (canSpeak()) return;
  const notice = Object.assign(document.createElement("p"), {
    id: "no-voice",
    className: "notice warning",
    role: "status",
    // Translators: name your own language here.
    textContent: gettext(
      "This device has no English voice, so the coach will not speak. Watch the screen for its advice and warnings. You can add a voice in the device's settings.",
    ),
  });
  document.querySelector("#unfinished, #picker")?.before(notice);
}

export class Voice {
  private muted = localStorage.getItem("muted") === "yes";
  private readonly tones = new Tones();
  private isLocked = isSilentUntilTapped();
  private quietUntil = 0;
  private busyUntil = 0;
  private isTicking = false;

  constructor(private readonly button: HTMLElement) {
    // Asking once makes the browser load its voices.
    if (window.speechSynthesis?.getVoices().length) showWhetherSilent();
    window.speechSynthesis?.addEventListener("voiceschanged", showWhetherSilent);
    setTimeout(showWhetherSilent, VOICES_AWAITED_MS);
    button.setAttribute("aria-pressed", String(this.muted));
    button.addEventListener("click", () => this.setMuted(!this.muted));
    onEveryTap(() => {
      // Even while muted, so that turning the sound on later is enough.
      if (this.isLocked) window.speechSynthesis?.speak(utteranceOf(""));
      this.isLocked = false;
    });
  }

  /** Whether the browser would drop the words, because this page has not been tapped. */
  get awaitsTap(): boolean {
    return this.isLocked && this.isAudible;
  }

  get isMuted(): boolean {
    return this.muted;
  }

  get isAudible(): boolean {
    return !this.muted && canSpeak();
  }

  get isSpeaking(): boolean {
    return Boolean(window.speechSynthesis?.speaking) && performance.now() < this.busyUntil;
  }

  /** Whether there is room for words that are not urgent. */
  get isFree(): boolean {
    return !this.isSpeaking && performance.now() > this.quietUntil;
  }

  setMuted(isMuted: boolean): void {
    this.muted = isMuted;
    localStorage.setItem("muted", isMuted ? "yes" : "no");
    this.button.setAttribute("aria-pressed", String(isMuted));
    this.hush();
  }

  /** For a start button. Not for a call, whose microphone would then not open. */
  unlock(): void {
    ignoreSilentSwitch();
    this.tones.start();
    this.say("");
  }

  /** New words replace those being spoken, unless those are a warning. */
  say(text: string, warning = false): void {
    if (warning || performance.now() > this.quietUntil) this.hush();
    if (warning)
      this.quietUntil = performance.now() + Math.max(WARNING_MS, MS_PER_CHARACTER * text.length);
    if (warning && !canSpeak()) this.chime(220, 0.7);
    this.sayNext(text);
  }

  sayNext(text: string): void {
    this.isTicking = false;
    if (!this.isAudible) return;
    const from = this.isSpeaking ? this.busyUntil : performance.now();
    this.busyUntil = from + longestMs(text);
    speechSynthesis.speak(utteranceOf(text));
  }

  /** For a clock's number, which is true only now: it is dropped rather than made to wait. */
  tick(text: string): boolean {
    if (!this.isFree && !this.isTicking) return false;
    this.say(text);
    this.isTicking = true;
    return true;
  }

  /** Leaving the page would cut the words short. */
  async finished(): Promise<void> {
    while (this.isSpeaking) await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }

  chime(hertz: number, seconds = 0.25): void {
    if (!this.muted) this.tones.play(hertz, seconds, 0.15);
  }

  private hush(): void {
    window.speechSynthesis?.cancel();
    this.busyUntil = 0;
  }
}
