// Uploads frames in numbered batches, and keeps each until the server acknowledges it.
import { announced } from "../offline/journal";
import type { Batch, Ledger, Outbox } from "./outbox";
import {
  BODY,
  CONSENT_WITHDRAWN,
  encodeBatch,
  FACE,
  type Frame,
  hello,
  isFatal,
  type Reply,
} from "./protocol";
import { ReconnectingSocket } from "./reconnecting-socket";

const BATCH_MS = 100;
const MOST_TICKS_PER_BATCH = 10;
const MOST_FRAMES_PER_BATCH = 60;
const MOST_IN_FLIGHT = 40;
// Answers that come this late are of no use to somebody who is moving, however open the socket is.
const [LAGGING_MS, CAUGHT_UP_MS] = [3000, 1500];
// The first answer comes after the server has replayed the session.
const FIRST_ANSWER_MS = 8000;

export interface Listener {
  reply?(reply: Reply): void;
  /** Whether replies are arriving, and in time. */
  connection?(connected: boolean): void;
  /** Trying again would not help. What is unsent stays in the outbox, unless consent is withdrawn. */
  failure?(code: string, message: string): void;
  /** The version of the engine for which the server should send a bundle. */
  wantsBundle?(): string | undefined;
  /** Whether frames may wait for up to a second, which costs the server far less. */
  mayWait?(): boolean;
  /** Whether the patient hears this device's own coach, so that the server's need not run. */
  isCoaching?(): boolean;
}

export class FrameUploader {
  private readonly line: ReconnectingSocket<Reply>;
  private ready = false;
  private readonly buffer: Frame[] = [];
  private pending: Batch[] = [];
  /** The highest batch that is safe in the outbox, and the highest on the current socket. */
  private saved: number;
  private sent = 0;
  private stored = 0;
  private ticksWaited = 0;
  private finishSent = false;
  /** What the current socket has been told. */
  private isOnDevice = false;
  private isDiscarded = false;
  private isFaceDeclined = false;
  private unanswered: { number: number; madeAt: number }[] = [];
  private isLive: boolean | undefined;
  private writes: Promise<void> = Promise.resolve();
  private readonly timer: number;
  private readonly stopped = new AbortController();
  private onFinished = (): void => {};

  constructor(
    path: string,
    readonly ledger: Ledger,
    private readonly outbox: Outbox,
    private readonly listener: Listener,
    /** Frames that steer are sent at once. */
    private readonly isSteering = false,
  ) {
    this.line = new ReconnectingSocket(path, {
      opened: (): void =>
        this.line.send({
          ...hello(ledger.stream ?? "body", ledger.channels, ledger.face),
          engine: listener.wantsBundle?.(),
          model: ledger.model,
        }),
      heard: (reply): void => this.receive(reply),
      lost: (): void => {
        this.ready = this.finishSent = this.isOnDevice = false;
        this.report(false);
      },
    });
    this.saved = ledger.lastBatch;
    this.write(async () => {
      const kept = await outbox.batches(ledger.session);
      this.pending = [...kept, ...this.pending];
    });
    this.writes
      .then(() => announced(ledger.session, this.stopped.signal))
      .then(() => this.line.open());
    this.timer = window.setInterval(() => this.tick(), BATCH_MS);
    addEventListener("pagehide", () => this.rescue(), { signal: this.stopped.signal });
  }

  push(frame: Frame): void {
    if (this.ledger.reason) return;
    this.buffer.push(frame);
    if (this.buffer.length >= MOST_FRAMES_PER_BATCH) this.seal();
    this.hurry();
  }

  pushFace(frame: Frame): void {
    if (!this.ledger.reason && this.ledger.face && !this.isFaceDeclined) this.queue(FACE, [frame]);
  }

  /** Resolves when the server has every frame and has closed the session. */
  finish(reason: string): Promise<void> {
    this.seal();
    this.ledger.reason ??= reason;
    this.write(() => this.outbox.save(this.ledger));
    return new Promise((resolve) => {
      this.onFinished = resolve;
    });
  }

  /** Stops at once. It resolves when the outbox is up to date. */
  stop(): Promise<void> {
    this.stopped.abort();
    clearInterval(this.timer);
    this.line.close();
    this.ready = false;
    return this.writes;
  }

  /** Stops at once, and leaves all that is unsent in the outbox. */
  rescue(): void {
    if (this.isDiscarded) return;
    this.seal();
    this.outbox.rescue(
      this.ledger,
      this.pending.filter((batch) => batch.number > this.saved),
    );
    this.stop();
  }

  /** Stops at once, and deletes all that is unsent. It resolves when that is done. */
  discard(): Promise<void> {
    this.write(() => this.outbox.forget(this.ledger.session));
    this.isDiscarded = true;
    this.pending = [];
    return this.stop();
  }

  /** One batch at a time, so that a slow disk makes them larger, and never makes a queue. */
  private hurry(): void {
    if (this.isSteering && this.saved === this.ledger.lastBatch) this.seal();
  }

  private seal(): void {
    this.ticksWaited = 0;
    if (this.buffer.length) this.queue(BODY, this.buffer.splice(0));
  }

  private queue(stream: number, frames: Frame[]): void {
    const number = ++this.ledger.lastBatch;
    const batch = {
      session: this.ledger.session,
      number,
      data: encodeBatch(number, stream, frames),
    };
    const lastT = Math.max(this.ledger.lastT, frames.at(-1)?.t_s ?? 0);
    Object.assign(this.ledger, { lastT, touchedAt: Date.now() });
    this.pending.push(batch);
    this.unanswered.push({ number, madeAt: performance.now() });
    const ledger = { ...this.ledger };
    // Saved before it is sent: otherwise a reload could use its number again for other frames.
    this.write(() =>
      this.outbox.save(ledger, [batch]).finally(() => {
        this.saved = number;
        this.hurry();
      }),
    );
  }

  private write(work: () => Promise<void>): void {
    if (this.isDiscarded) return;
    // A full disk must not stop the session: the batches are still in memory.
    this.writes = this.writes
      .then(work)
      .catch(console.warn)
      .then(() => this.transmit());
  }

  private tick(): void {
    this.sayWhoCoaches();
    const waits = this.listener.mayWait?.() && ++this.ticksWaited < MOST_TICKS_PER_BATCH;
    if (!this.isSteering && !waits) this.seal();
    this.line.watch(!this.ready || this.finishSent || this.sent > this.stored);
    this.watchLag();
  }

  private sayWhoCoaches(): void {
    const isOnDevice = this.listener.isCoaching?.() ?? false;
    if (!this.ready || this.finishSent || isOnDevice === this.isOnDevice) return;
    this.isOnDevice = isOnDevice;
    this.line.send({ type: "coaching", on_device: isOnDevice });
  }

  private watchLag(): void {
    const lagMs = performance.now() - (this.unanswered[0]?.madeAt ?? Infinity);
    if (lagMs > (this.isLive === undefined ? FIRST_ANSWER_MS : LAGGING_MS)) this.report(false);
    else if (this.ready && lagMs < CAUGHT_UP_MS) this.report(true);
  }

  private report(isLive: boolean): void {
    if (isLive !== this.isLive) this.listener.connection?.(isLive);
    this.isLive = isLive;
  }

  private answered(batch: number): void {
    this.unanswered = this.unanswered.filter(({ number }) => number > batch);
  }

  private receive(reply: Reply): void {
    if (reply.type === "ready") {
      this.ready = true;
      this.sent = reply.stored;
      this.acknowledge(reply.stored);
    } else if (reply.type === "coach") {
      this.answered(reply.batch ?? 0);
    } else if (reply.type === "stored") {
      this.line.isWorking();
      this.isFaceDeclined ||= reply.face === false;
      this.acknowledge(reply.batch);
    } else if (reply.type === "finished") {
      this.stop();
      this.write(() => this.outbox.forget(this.ledger.session));
      this.writes.then(() => this.onFinished());
    } else if (reply.type === "error" && isFatal(reply.code)) {
      this.seal();
      if (reply.code === CONSENT_WITHDRAWN) this.discard();
      else this.stop();
      this.listener.failure?.(reply.code, reply.message);
    }
    this.listener.reply?.(reply);
  }

  private acknowledge(stored: number): void {
    this.stored = stored;
    this.answered(stored);
    this.pending = this.pending.filter((batch) => batch.number > stored);
    this.write(() => this.outbox.release(this.ledger.session, stored));
  }

  private transmit(): void {
    if (!this.ready) return;
    this.sayWhoCoaches();
    for (const batch of this.pending) {
      if (batch.number > Math.min(this.saved, this.stored + MOST_IN_FLIGHT)) break;
      if (batch.number <= this.sent) continue;
      this.line.send(batch.data);
      this.sent = batch.number;
    }
    const { reason, lastBatch } = this.ledger;
    if (reason && this.sent >= lastBatch && !this.finishSent) {
      this.line.send({ type: "finish", last_batch: lastBatch, reason });
      this.finishSent = true;
    }
  }
}
