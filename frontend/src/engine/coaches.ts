// Chooses which coach the patient hears: the device's own, or the server's.
//
// Both find the same events, and either can catch up on every frame. Each event is passed on once,
// so one coach can carry on from the other without losing or repeating any.
import type { Listener } from "../stream/frame-uploader";
import type { Batch, Ledger } from "../stream/outbox";
import {
  type Bundle,
  bodyFramesOf,
  type CoachEvent,
  type Frame,
  type Reply,
} from "../stream/protocol";
import type { Engine } from "./engine";
import type { Coached } from "./messages";

const TICK_MS = 100;
// Ticks, not time: a page that was frozen has not kept its worker waiting.
const [LATE_TICKS, HUNG_TICKS, STARTING_TICKS] = [8, 150, 150];
const MOST_FRAMES = 120;
const MOST_RESTARTS = 1;

type News = Extract<Reply, { type: "ready" | "coach" }>;

export interface OwnCoach {
  engine: Engine;
  /** For a session that may begin with no connection. Otherwise the server sends it. */
  bundle?: Bundle;
}

function keyOf(event: CoachEvent): string {
  return event.kind === "repetition" ? `${event.number} ${event.ok}` : `${event.kind} ${event.t_s}`;
}

export class Coaches implements Listener {
  private readonly engine: Engine;
  private bundle: Bundle | undefined;
  private frames: Frame[] = [];
  /** Of the frames, how many are from before a reload, and how many the engine has answered. */
  private earlier = 0;
  private fed = 0;
  private state: "recalling" | "closed" | "opening" | "idle" | "busy" | "retired" = "recalling";
  private isSpeaking = false;
  /** It has been late, or has disagreed. From then on it speaks only if the server cannot. */
  private isSecondBest = false;
  private isServerLive: boolean | undefined;
  private isConnected: boolean | undefined;
  private isWatched = false;
  private isUrgent = false;
  private busyTicks = 0;
  private startingTicks: number;
  private restarts = 0;
  private toldS = -Infinity;
  private serverS = -Infinity;
  private readonly told = new Set<string>();
  private untold = { device: [] as CoachEvent[], server: [] as CoachEvent[] };
  private readonly timer: number;

  /** `unsent` are the session's batches that are still in the outbox. */
  constructor(
    { engine, bundle }: OwnCoach,
    private readonly ledger: Ledger,
    unsent: Promise<Batch[]>,
    private readonly listener: Listener,
  ) {
    [this.engine, this.bundle] = [engine, bundle];
    this.startingTicks = bundle ? STARTING_TICKS : 0;
    // The server must score with the fault model that the patient is coached by.
    if (bundle && !ledger.lastBatch) ledger.model = ledger.stream ? null : bundle.model_id;
    this.timer = window.setInterval(() => this.tick(), TICK_MS);
    const made = ledger.lastBatch;
    unsent.then(
      (batches) => this.recall(batches, made),
      () => this.recall([], made),
    );
  }

  /** The version to name in the hello, while the server has yet to send a bundle for it. */
  wantsBundle(): string | undefined {
    return this.bundle || this.state === "retired" ? undefined : this.engine.version;
  }

  /** Whether frames may wait for a fuller batch, because nobody is waiting for the server's answer. */
  mayWait(): boolean {
    const { isUrgent } = this;
    this.isUrgent = false;
    return this.isSpeaking && this.state !== "retired" && !this.isWatched && !isUrgent;
  }

  isCoaching(): boolean {
    return this.isSpeaking;
  }

  push(frame: Frame): void {
    if (this.state !== "retired") this.frames.push(frame);
  }

  stop(): void {
    clearInterval(this.timer);
    this.state = "retired";
    this.frames = [];
    this.engine.close();
  }

  failure(code: string, message: string): void {
    this.listener.failure?.(code, message);
  }

  connection(isLive: boolean): void {
    this.isServerLive = isLive;
    this.isWatched &&= isLive;
    if (isLive && this.isSecondBest) this.handOver();
    this.report();
  }

  reply(reply: Reply): void {
    if (reply.type === "ready") this.greeted(reply);
    if (reply.type === "ready" || reply.type === "coach") this.hearServer(reply);
    else if (!(this.isSpeaking && reply.type === "error" && reply.code === "coaching_failed"))
      this.listener.reply?.(reply);
  }

  /** The coach's state comes from every frame since the first, and stored ones are not sent back. */
  private recall(batches: Batch[], made: number): void {
    if (this.state === "retired") return;
    const kept = batches.filter(({ number }) => number <= made);
    if (kept.length < made) {
      this.retire();
      return;
    }
    const earlier = kept.flatMap(({ data }) => bodyFramesOf(data));
    [this.frames, this.earlier] = [[...earlier, ...this.frames], earlier.length];
    this.state = "closed";
  }

  private greeted({ engine, bundle }: Extract<Reply, { type: "ready" }>): void {
    if (engine !== this.engine.version) this.retire();
    else if (bundle && !this.bundle) [this.bundle, this.ledger.model] = [bundle, bundle.model_id];
  }

  private tick(): void {
    if (this.state === "closed" && this.bundle) this.open(this.bundle);
    else if (this.state === "idle" && this.fed < this.frames.length) this.feed();
    else if (this.state === "busy") this.wait();
    if (this.startingTicks > 0) this.startingTicks--;
    this.report();
  }

  private wait(): void {
    this.busyTicks++;
    if (this.busyTicks === HUNG_TICKS) this.engine.close();
    if (this.busyTicks === LATE_TICKS && this.isSpeaking) {
      this.isSecondBest = true;
      this.handOver();
    }
  }

  private open(bundle: Bundle): void {
    if (bundle.engine !== this.engine.version) {
      this.retire();
      return;
    }
    [this.state, this.fed] = ["opening", 0];
    const plan = { ...bundle.plan, done_before: this.doneBefore };
    this.engine.open({ ...bundle, plan }, this.ledger.channels).then(
      () => {
        if (this.state === "opening") this.state = "idle";
      },
      (error) => this.crashed(error),
    );
  }

  private get doneBefore(): number {
    return this.ledger.doneBefore ?? this.bundle?.plan.done_before ?? 0;
  }

  private feed(): void {
    const isEarlier = this.fed < this.earlier;
    const upTo = Math.min(isEarlier ? this.earlier : this.frames.length, this.fed + MOST_FRAMES);
    const isCurrent = !isEarlier && upTo === this.frames.length;
    [this.state, this.busyTicks] = ["busy", 0];
    this.engine.feed(this.frames.slice(this.fed, upTo)).then(
      (coached) => {
        if (this.state !== "busy") return;
        [this.state, this.fed] = ["idle", upTo];
        if (!isEarlier) this.untold.device.push(...coached.events);
        else for (const event of coached.events) this.told.add(keyOf(event));
        if (isCurrent || this.isSpeaking) this.hearDevice(coached);
        else if (this.fed < this.frames.length) this.feed();
      },
      (error) => this.crashed(error),
    );
  }

  private hearDevice({ status, verdicts }: Coached): void {
    const isFit = !this.isSecondBest && this.busyTicks < LATE_TICKS;
    if (!this.isSpeaking && !isFit && this.isServerLive) return;
    if ((status.t_s ?? -Infinity) < this.toldS) return;
    [this.isSpeaking, this.startingTicks] = [true, 0];
    this.report();
    const events = this.fresh("device");
    this.isUrgent ||= events.some(({ kind }) => kind === "alarm" || kind === "hurt");
    const watched = this.isWatched ? { watched: true as const } : {};
    this.tell({
      type: "coach",
      status,
      events,
      verdicts,
      done_before: this.doneBefore,
      ...watched,
    });
    this.compare();
  }

  private hearServer(reply: News): void {
    const atS = reply.status.t_s ?? -Infinity;
    if (reply.type === "coach") {
      this.isWatched = reply.watched ?? false;
      this.untold.server.push(...reply.events);
      this.serverS = atS;
    }
    if (this.isSpeaking || atS < this.toldS) return;
    this.tell(reply.type === "coach" ? { ...reply, events: this.fresh("server") } : reply);
  }

  /** The server's result is the record, so it prevails over a device that found otherwise. */
  private compare(): void {
    if (this.serverS >= this.toldS) return;
    this.untold.server = this.untold.server.filter((event) => !this.told.has(keyOf(event)));
    this.isSecondBest ||= this.untold.server.length > 0;
    if (this.isSecondBest && this.isServerLive) this.handOver();
  }

  private fresh(coach: "device" | "server"): CoachEvent[] {
    const events = this.untold[coach].splice(0).filter((event) => !this.told.has(keyOf(event)));
    for (const event of events) this.told.add(keyOf(event));
    return events;
  }

  private tell(news: News): void {
    this.toldS = news.status.t_s ?? this.toldS;
    this.listener.reply?.(news);
  }

  private handOver(): void {
    this.isSpeaking = false;
    this.report();
  }

  private crashed(error: unknown): void {
    if (this.state === "retired") return;
    console.warn(error);
    [this.state, this.isSecondBest, this.untold.device] = ["closed", true, []];
    if (this.restarts++ < MOST_RESTARTS) this.handOver();
    else this.retire();
  }

  private retire(): void {
    this.stop();
    this.startingTicks = 0;
    this.handOver();
  }

  /** A patient whom the device coaches, or is about to, need not hear of the connection. */
  private report(): void {
    const isConnected = this.isSpeaking || this.startingTicks > 0 || this.isServerLive;
    if (isConnected === undefined || isConnected === this.isConnected) return;
    this.isConnected = isConnected;
    this.listener.connection?.(isConnected);
  }
}
