import { vi } from "vitest";

// As WebKit's transient activation.
const RECENT_MS = 5000;

/** Stands in for Safari on an iPhone whose silent switch is on, and enforces its rules. */
export class IPhone {
  /** What came out of the loudspeaker. */
  readonly spoken: string[] = [];
  readonly tones: number[] = [];
  readonly audioSession = { type: "auto" };
  private readonly contexts: { state: string }[] = [];
  private locks: { released: boolean }[] = [];
  private isInTap = false;
  private tappedAt = -Infinity;
  private maySpeak = false;
  private hasLocked = false;

  constructor(more: object = {}) {
    document.documentElement.lang = "en";
    vi.stubGlobal("GestureEvent", class {});
    vi.stubGlobal("navigator", {
      ...{ maxTouchPoints: 5, languages: ["en-US"], audioSession: this.audioSession },
      userAgent: "Mozilla/5.0 (iPhone; CPU iPhone OS 18_4 like Mac OS X)",
      wakeLock: { request: async () => this.lock() },
      mediaDevices: { getUserMedia: async () => this.capture() },
      ...more,
    });
    this.installSpeech();
    this.installAudio();
  }

  get staysOn() {
    return this.locks.some(({ released }) => !released);
  }

  tap(target: Element = document.body) {
    [this.isInTap, this.tappedAt] = [true, performance.now()];
    const click = new MouseEvent("click", { bubbles: true, cancelable: true });
    target.dispatchEvent(Object.defineProperty(click, "isTrusted", { value: true }));
    this.isInTap = false;
  }

  /** A phone call covers the page, and then leaves it. */
  takeCall() {
    for (const lock of this.locks) lock.released = true;
    for (const context of this.contexts) context.state = "interrupted";
    for (const isHidden of [true, false]) {
      vi.spyOn(document, "hidden", "get").mockReturnValue(isHidden);
      document.dispatchEvent(new Event("visibilitychange"));
    }
  }

  /** Whether it is in a tap, which Safari demands of a request for the motion sensors. */
  get isTapping() {
    return this.isInTap;
  }

  private lock() {
    if (!this.hasLocked && performance.now() - this.tappedAt > RECENT_MS)
      throw new DOMException("", "NotAllowedError");
    this.hasLocked = true;
    const lock = { released: false, release: () => Object.assign(lock, { released: true }) };
    this.locks.push(lock);
    return lock;
  }

  private capture() {
    if (this.audioSession.type === "playback") throw new DOMException("", "InvalidStateError");
    return {};
  }

  private installSpeech() {
    vi.stubGlobal(
      "SpeechSynthesisUtterance",
      class {
        constructor(readonly text: string) {}
      },
    );
    vi.stubGlobal("speechSynthesis", {
      getVoices: () => [{ lang: "en-US", localService: true, default: true }],
      speak: ({ text }: { text: string }) => {
        this.maySpeak ||= this.isInTap;
        if (this.maySpeak && text) this.spoken.push(text);
      },
      cancel() {},
      addEventListener() {},
    });
  }

  private installAudio() {
    const phone = this;
    class Context {
      state = "suspended";
      currentTime = 0;
      private isAllowed = false;
      private waiting: (() => void)[] = [];
      constructor() {
        phone.contexts.push(this);
      }
      resume() {
        const started = new Promise<void>((resolve) => this.waiting.push(resolve));
        this.isAllowed ||= phone.isInTap;
        if (!this.isAllowed) return started;
        this.state = "running";
        for (const resolve of this.waiting.splice(0)) resolve();
        return started;
      }
    }
    class Node {
      readonly gain = { setValueAtTime: () => this.gain, exponentialRampToValueAtTime() {} };
      constructor(
        private readonly context: Context,
        private readonly options?: { frequency: number },
      ) {}
      connect(next: unknown) {
        return next;
      }
      start() {
        if (this.context.state === "running" && phone.audioSession.type === "playback")
          phone.tones.push(this.options?.frequency ?? 0);
      }
      stop() {}
    }
    vi.stubGlobal("AudioContext", Context);
    for (const name of ["OscillatorNode", "GainNode"]) vi.stubGlobal(name, Node);
  }
}
