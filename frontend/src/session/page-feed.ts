// The feed for frames that this page captures, with the patient's commands as a last channel.
import { Coaches, type OwnCoach } from "../engine/coaches";
import { FrameUploader } from "../stream/frame-uploader";
import type { Ledger, Outbox } from "../stream/outbox";
import { CARRY_ON, isPausing, PAUSE, UNCOACHED } from "../stream/protocol";
import type { Feed, FeedListener } from "./feed";
import type { Source } from "./source";

export const COMMAND_CHANNEL = "session.command";

export class PageFeed implements Feed {
  private readonly link: FrameUploader;
  private readonly coaches: Coaches | undefined;
  private readonly origin: number;
  private readonly heartbeat: number;
  private lastT: number;
  private current = CARRY_ON;
  /** On a slow page, a brief command may be over before the next frame comes. */
  private uncarried: number | undefined;

  constructor(
    private readonly source: Source,
    path: string,
    ledger: Ledger,
    private readonly outbox: Outbox,
    listener: FeedListener,
    isSteering = false,
    own?: OwnCoach,
  ) {
    this.lastT = ledger.lastT;
    const elapsed = Math.max(Date.now() - ledger.startedAt, 1000 * ledger.lastT + 1500);
    this.origin = performance.now() - (ledger.lastBatch ? elapsed : 0);
    this.coaches = own && new Coaches(own, ledger, outbox.batches(ledger.session), listener);
    this.link = new FrameUploader(path, ledger, outbox, this.coaches ?? listener, isSteering);
    // After a reload the patient is at the keyboard, so the coach must wait for them to get back.
    if (ledger.lastBatch) this.record(performance.now(), [], PAUSE);
    source.onFace = (capturedAt, values): void => this.seeFace(capturedAt, values);
    source.start((capturedAt, values, pose) => {
      listener.pose(pose);
      if (!isPausing(this.current)) this.record(capturedAt, values, this.uncarried ?? this.current);
    });
    this.heartbeat = window.setInterval(() => {
      if (isPausing(this.current)) this.record(performance.now(), [], this.current);
    }, 500);
  }

  get isDurable(): boolean {
    return this.outbox.isDurable;
  }

  now(): number {
    return this.secondsAt(performance.now());
  }

  command(command: number): void {
    this.current = command;
    if (isPausing(command)) this.record(performance.now(), [], command);
    else if (command !== CARRY_ON && command !== UNCOACHED) this.uncarried = command;
  }

  setMoving(moving: boolean, side?: string | null): void {
    this.source.setMoving?.(moving, side);
  }

  halt(): void {
    clearInterval(this.heartbeat);
    if (this.uncarried) this.record(performance.now(), [], this.uncarried);
    this.source.stop();
    this.coaches?.stop();
  }

  finish(reason: string): Promise<void> {
    return this.link.finish(reason);
  }

  private secondsAt(time: number): number {
    return Math.round(time - this.origin) / 1000;
  }

  private seeFace(capturedAt: number, values: number[]): void {
    const t_s = Math.max(0, this.secondsAt(capturedAt));
    if (!isPausing(this.current)) this.link.pushFace({ t_s, values: Float32Array.from(values) });
  }

  private record(capturedAt: number, values: number[], command: number): void {
    const row = new Float32Array(this.link.ledger.channels.length).fill(Number.NaN);
    row.set(values);
    row[row.length - 1] = command;
    this.uncarried = undefined;
    this.lastT = Math.max(this.secondsAt(capturedAt), this.lastT + 0.001);
    const frame = { t_s: this.lastT, values: row };
    this.link.push(frame);
    this.coaches?.push(frame);
  }
}
