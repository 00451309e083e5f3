// Keeps a page's sound within an iPhone's rules: it starts only inside a tap, and obeys the silent switch.

const STALE_MS = 1000;

/** Calls `act` inside each real tap or key press. A voice command's click does not count. */
export function onEveryTap(act: () => void): void {
  for (const name of ["click", "keydown"])
    document.addEventListener(name, (event) => event.isTrusted && act(), { capture: true });
}

/** Every browser on an iPhone or iPad. Each new page there is silent until it has been tapped. */
export function isSilentUntilTapped(): boolean {
  return "GestureEvent" in window && navigator.maxTouchPoints > 0;
}

/** Safari opens no microphone while the switch is ignored. */
export function ignoreSilentSwitch(isIgnored = true): void {
  const session = Reflect.get(navigator, "audioSession");
  if (session) session.type = isIgnored ? "playback" : "auto";
}

export class Tones {
  private audio: AudioContext | undefined;

  constructor() {
    onEveryTap(() => this.start());
  }

  /** A phone call or a locked screen stops the sound again. */
  async start(): Promise<void> {
    if (window.AudioContext) this.audio ??= new AudioContext();
    if (this.audio?.state !== "running") await this.audio?.resume().catch(() => {});
  }

  async play(hertz: number, seconds: number, loudness: number, afterS = 0): Promise<void> {
    const askedAt = performance.now();
    await this.start();
    const { audio } = this;
    // Starting may have had to wait for a tap.
    if (audio?.state !== "running" || performance.now() - askedAt > STALE_MS) return;
    const at = audio.currentTime + afterS;
    const [tone, volume] = [new OscillatorNode(audio, { frequency: hertz }), new GainNode(audio)];
    volume.gain.setValueAtTime(loudness, at).exponentialRampToValueAtTime(0.001, at + seconds);
    tone.connect(volume).connect(audio.destination);
    tone.start(at);
    tone.stop(at + seconds);
  }
}
