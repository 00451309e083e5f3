// Remembers what the coach has just said, so that the microphone's echo of it can be ignored.
import { Voice } from "../session/voice";

// The recogniser reports words some time after they were spoken.
const ECHO_MS = 2000;
const LONGEST_MS = 15_000;

export class OverheardVoice extends Voice {
  private said: { text: string; at: number; until: number }[] = [];

  constructor(muteButton: HTMLElement) {
    super(muteButton);
    setInterval(() => this.forget(), ECHO_MS / 8);
  }

  get lately(): string[] {
    return this.said.map(({ text }) => text);
  }

  override sayNext(text: string): void {
    const at = performance.now();
    if (text && !this.isMuted) this.said.push({ text, at, until: at + ECHO_MS });
    super.sayNext(text);
  }

  private forget(): void {
    const now = performance.now();
    if (window.speechSynthesis?.speaking) for (const one of this.said) one.until = now + ECHO_MS;
    this.said = this.said.filter(({ at, until }) => now < Math.min(until, at + LONGEST_MS));
  }
}
