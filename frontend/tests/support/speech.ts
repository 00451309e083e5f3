import { vi } from "vitest";

/** The browser's speech, with nothing ever cut short. */
export function installSpeech() {
  const speech = {
    spoken: [] as string[],
    speaking: false,
    getVoices: () => [{ lang: "en-GB", localService: true }],
    speak: ({ text }: { text: string }) => speech.spoken.push(text),
    cancel() {},
    addEventListener() {},
  };
  vi.stubGlobal("speechSynthesis", speech);
  vi.stubGlobal(
    "SpeechSynthesisUtterance",
    class {
      constructor(readonly text: string) {}
    },
  );
  return speech;
}

/** Speech that takes time, waits its turn and can be cut short, as a listener would hear it. */
export function speakInTime(speech: ReturnType<typeof installSpeech>) {
  const [waiting, cutShort] = [[] as string[], [] as string[]];
  let [current, timer] = ["", 0];
  const next = () => {
    current = waiting.shift() ?? "";
    speech.speaking = Boolean(current);
    if (!current) return;
    speech.spoken.push(current);
    timer = window.setTimeout(next, 300 + 60 * current.length);
  };
  return Object.assign(speech, {
    cutShort,
    speak({ text }: { text: string }) {
      if (text) waiting.push(text);
      if (!current) next();
    },
    cancel() {
      clearTimeout(timer);
      cutShort.push(...[current, ...waiting.splice(0)].filter(Boolean));
      next();
    },
  });
}

type Result = { transcript: string }[] & { isFinal: boolean };

/** The browser's on-device recogniser, with the test as the microphone. */
export class FakeRecognition {
  static all: FakeRecognition[] = [];
  static language = "available";
  static available = async () => FakeRecognition.language;
  static install = async () => {
    FakeRecognition.language = "available";
    return true;
  };
  declare processLocally: boolean;
  isOn = false;
  results: Result[] = [];
  onstart?: () => void;
  onend?: () => void;
  onerror?: (event: { error: string }) => void;
  onresult?: (event: { resultIndex: number; results: Result[] }) => void;

  static offer(language = "available") {
    Object.assign(FakeRecognition, { all: [], language });
    FakeRecognition.prototype.processLocally = false;
    vi.stubGlobal("SpeechRecognition", FakeRecognition);
  }

  static get listening() {
    return FakeRecognition.all.filter(({ isOn }) => isOn);
  }

  start() {
    this.isOn = true;
    FakeRecognition.all.push(this);
    setTimeout(() => this.onstart?.());
  }

  abort() {
    this.isOn = false;
  }

  end() {
    this.abort();
    this.onend?.();
  }

  /** Word by word, and then once more as settled. */
  hear(text: string) {
    const [words, resultIndex] = [text.split(" "), this.results.length];
    for (let count = 1; count <= words.length + 1; count++) {
      const heard = [{ transcript: words.slice(0, count).join(" ") }];
      this.results[resultIndex] = Object.assign(heard, { isFinal: count > words.length });
      this.onresult?.({ resultIndex, results: this.results });
    }
  }
}
