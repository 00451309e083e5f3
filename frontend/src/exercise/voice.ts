/** Speaks cues, and chimes. It uses only voices on the device, so no cue goes to an outside service. */
export class Voice {
  private muted = localStorage.getItem("muted") === "yes";
  private audio: AudioContext | undefined;
  private quietUntil = 0;

  constructor(button: HTMLElement) {
    // Asking once makes the browser load its voices.
    window.speechSynthesis?.getVoices();
    button.setAttribute("aria-pressed", String(this.muted));
    button.addEventListener("click", () => {
      this.muted = !this.muted;
      localStorage.setItem("muted", this.muted ? "yes" : "no");
      button.setAttribute("aria-pressed", String(this.muted));
      window.speechSynthesis?.cancel();
    });
  }

  /** Browsers allow sound only after a click, so the start button calls this. */
  unlock(): void {
    this.audio ??= new AudioContext();
    this.say("");
  }

  /** New words replace those being spoken, unless those are a warning. */
  say(text: string, warning = false): void {
    if (warning || performance.now() > this.quietUntil) window.speechSynthesis?.cancel();
    if (warning) this.quietUntil = performance.now() + 4000;
    this.sayNext(text);
  }

  sayNext(text: string): void {
    if (this.muted || !window.speechSynthesis) return;
    const language = document.documentElement.lang;
    const voices = speechSynthesis.getVoices();
    const local = voices.filter((voice) => voice.localService && voice.lang.startsWith(language));
    if (voices.length && !local.length) return;
    const utterance = new SpeechSynthesisUtterance(text);
    utterance.lang = language;
    utterance.voice = local.find((voice) => voice.default) ?? local[0] ?? null;
    speechSynthesis.speak(utterance);
  }

  chime(hertz: number, seconds = 0.25): void {
    if (this.muted || !this.audio) return;
    const now = this.audio.currentTime;
    const tone = new OscillatorNode(this.audio, { frequency: hertz });
    const volume = new GainNode(this.audio);
    volume.gain.setValueAtTime(0.15, now).exponentialRampToValueAtTime(0.001, now + seconds);
    tone.connect(volume).connect(this.audio.destination);
    tone.start();
    tone.stop(now + seconds);
  }
}
