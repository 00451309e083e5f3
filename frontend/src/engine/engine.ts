// The page's handle on the engine's worker.
import type { Bundle, Frame } from "../stream/protocol";
import type { Answer, Coached, Manifest, Request } from "./messages";
import { ENGINE_FOLDER, keptManifest } from "./store";

/** A call that fails has ended the worker. The next `open` starts another. */
export interface Engine {
  readonly version: string;
  open(bundle: Bundle, channels: string[]): Promise<void>;
  feed(frames: Frame[]): Promise<Coached>;
  close(): void;
}

class EngineWorker implements Engine {
  private worker: Worker | undefined;
  private readonly waiting: ((answer: Answer) => void)[] = [];

  constructor(private readonly manifest: Manifest) {
    this.start();
  }

  get version(): string {
    return this.manifest.version;
  }

  async open(bundle: Bundle, channels: string[]): Promise<void> {
    if (!this.worker) this.start();
    await this.ask({ type: "open", bundle: JSON.stringify(bundle), channels });
  }

  async feed(frames: Frame[]): Promise<Coached> {
    const width = frames[0]?.values.length ?? 0;
    const values = new Float32Array(frames.length * width);
    for (const [row, frame] of frames.entries()) values.set(frame.values, row * width);
    const t_s = Float64Array.from(frames, (frame) => frame.t_s);
    return (await this.ask({ type: "feed", t_s, values })).coached as Coached;
  }

  close(error = "The engine was closed."): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const answer of this.waiting.splice(0)) answer({ error });
  }

  private start(): void {
    const { manifest } = this;
    this.worker = new Worker(ENGINE_FOLDER + manifest.worker, { type: "module" });
    this.worker.onerror = ({ message }): void => this.close(message || "The engine failed.");
    this.worker.onmessage = ({ data }: MessageEvent<Answer>): void => {
      if (data.error) this.close(data.error);
      else this.waiting.shift()?.(data);
    };
    const folder = location.origin + ENGINE_FOLDER;
    this.ask({ type: "load", folder, manifest }).catch(console.warn);
  }

  private ask(request: Request): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (!this.worker) throw new Error("The engine is not running.");
      this.waiting.push((answer) =>
        answer.error ? reject(new Error(answer.error)) : resolve(answer),
      );
      this.worker.postMessage(request);
    });
  }
}

/** Begins loading it, if this browser has kept it. It never waits for a download. */
export async function startEngine(): Promise<Engine | undefined> {
  const manifest = await keptManifest();
  return manifest && new EngineWorker(manifest);
}
