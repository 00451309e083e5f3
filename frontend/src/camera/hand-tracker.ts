// MediaPipe's hand tracker, on the graphics card only if that is real and finds hands.
import type { Hands, Options, Results } from "@mediapipe/hands";
import { graphics } from "../shared/graphics";
import { notLoaded } from "./tracker";

// Until the graphics card has found a hand, the CPU is asked for a second opinion.
const [DOUBTED_AFTER_MS, ASKED_EVERY_MS] = [4000, 1000];

export interface Solution {
  track(video: HTMLVideoElement): Promise<Results>;
  close(): void;
}

export class HandTracker implements Solution {
  private cpu: Promise<Solution> | undefined;
  private doubtedAt: number | undefined;
  private isClosed = false;

  private constructor(
    private gpu: Solution | undefined,
    private readonly load: (onCpu: boolean) => Promise<Solution>,
  ) {}

  static async open(load = loadHands): Promise<HandTracker> {
    const gpu = graphics() === "hardware" ? await load(false).catch(() => undefined) : undefined;
    const tracker = new HandTracker(gpu, load);
    if (!gpu) await tracker.onCpu().catch(() => Promise.reject(notLoaded()));
    return tracker;
  }

  async track(video: HTMLVideoElement): Promise<Results> {
    const fast = await this.gpu?.track(video).catch(() => this.dropGpu());
    if (!fast) return (await this.onCpu()).track(video);
    this.doubtedAt ??= performance.now() + DOUBTED_AFTER_MS;
    if (hasHand(fast)) {
      this.doubtedAt = Infinity;
      this.dropCpu();
    }
    if (performance.now() < this.doubtedAt) return fast;
    const sure = await (await this.onCpu()).track(video);
    this.doubtedAt = performance.now() + ASKED_EVERY_MS;
    if (hasHand(sure)) this.dropGpu();
    return sure;
  }

  close(): void {
    this.isClosed = true;
    this.dropGpu();
    this.dropCpu();
  }

  private async onCpu(): Promise<Solution> {
    if (this.isClosed) throw new Error("The tracker was closed.");
    this.cpu ??= this.load(true);
    return this.cpu;
  }

  private dropGpu(): undefined {
    this.gpu?.close();
    this.gpu = undefined;
  }

  private dropCpu(): void {
    this.cpu?.then((cpu) => cpu.close(), console.warn);
    this.cpu = undefined;
  }
}

function hasHand({ multiHandLandmarks }: Results): boolean {
  return Boolean(multiHandLandmarks?.length);
}

/** It is a classic script, which defines the class `Hands`. */
async function loadHands(onCpu: boolean): Promise<Solution> {
  const files = new URL("hands/", import.meta.url).href;
  if (!("Hands" in window)) {
    await new Promise((onload, onerror) => {
      const src = `${files}hands.js`;
      document.head.append(
        Object.assign(document.createElement("script"), { src, onload, onerror }),
      );
    });
  }
  const hands: Hands = new (Reflect.get(window, "Hands"))({
    locateFile: (file: string): string => files + file,
  });
  // Left to itself, it chooses the CPU on iOS.
  const options: Options = { maxNumHands: 2, modelComplexity: 1 };
  hands.setOptions(onCpu ? ({ ...options, useCpuInference: true } as Options) : options);
  await hands.initialize();
  let latest: Results;
  let sent = Promise.resolve();
  hands.onResults((results) => {
    latest = results;
  });
  return {
    async track(video): Promise<Results> {
      sent = hands.send({ image: video });
      await sent;
      return latest;
    },
    close(): void {
      // Closing it in the middle of a frame would abort its WebAssembly.
      sent.finally(() => hands.close()).catch(console.warn);
    },
  };
}
