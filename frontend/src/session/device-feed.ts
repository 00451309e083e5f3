// The feed for a paired device, which sends the frames while this page sends the commands.
import { poseOf } from "../avatar/pose";
import { DeviceController, type Led } from "../stream/device-controller";
import { CARRY_ON, isPausing, PAUSE, type Reply, UNCOACHED } from "../stream/protocol";
import { type Feed, type FeedListener, UNCOACHED_AFTER_S } from "./feed";

const SILENT_S = 3;
// The server answers the page every 1.5 s, and a backlog comes in bursts.
const [ANSWERED_S, BURST_S, BETWEEN_BURSTS_S] = [2.5, 2, 5];
const AHEAD_S = 0.3;
// A device takes a moment to hear of the session, and to connect.
const FIRST_HEARD_S = 5;
// Long enough for some of the device's frames to carry the pause.
const BRIEF_PAUSE_MS = 1500;

export class DeviceFeed implements Feed {
  private readonly lead: DeviceController;
  private readonly watchdog: number;
  private current = CARRY_ON;
  private carryingOn = 0;
  private dueAt = Infinity;
  private coachedS = Infinity;
  /** By the page's clock: when the server last said anything, and last had frames to answer. */
  private answeredAt = -Infinity;
  private fedAt = -Infinity;
  private isConnected = false;
  private isBehind = false;

  constructor(
    led: Led,
    isResumed: boolean,
    private readonly joints: string[],
    private readonly listener: FeedListener,
  ) {
    this.lead = new DeviceController(led, {
      failure: listener.failure,
      reply: (reply): void => this.hear(reply),
      connection: (connected): void => {
        this.dueAt = connected ? this.now() + FIRST_HEARD_S : Infinity;
        [this.isConnected, this.isBehind] = [connected, false];
        listener.connection?.(connected);
      },
    });
    // After a reload the patient is at the keyboard, so the coach must wait for them to get back.
    this.lead.command(isResumed ? PAUSE : CARRY_ON);
    if (isResumed) {
      this.carryingOn = window.setTimeout(() => this.lead.command(CARRY_ON), BRIEF_PAUSE_MS);
    }
    // The device goes on for some seconds after the page has gone.
    addEventListener("pagehide", () => this.pause());
    this.watchdog = window.setInterval(() => this.watch(), 250);
  }

  get isDurable(): boolean {
    return this.lead.isDurable;
  }

  now(): number {
    return this.lead.now();
  }

  command(command: number, mayWait = false): void {
    clearTimeout(this.carryingOn);
    if (isPausing(this.current)) this.dueAt = Math.max(this.dueAt, this.now() + SILENT_S);
    let aheadS = mayWait ? AHEAD_S : 0;
    // A page that was frozen finds out late, while the device has gone on recording.
    if (command === UNCOACHED && !isPausing(this.current))
      aheadS = Math.min(0, this.coachedS + UNCOACHED_AFTER_S - this.now());
    this.current = command;
    this.lead.command(command, aheadS);
  }

  halt(): void {
    clearInterval(this.watchdog);
    this.pause();
  }

  finish(reason: string): Promise<void> {
    return this.lead.finish(reason);
  }

  private pause(): void {
    if (!isPausing(this.current)) this.command(PAUSE);
  }

  /** The sensor is to blame only if the server answers, and has had nothing from it. */
  private watch(): void {
    const [now, pageS, wasBehind] = [this.now(), performance.now() / 1000, this.isBehind];
    const isOverdue = !isPausing(this.current) && now > this.dueAt;
    const isFed = pageS - this.fedAt < (wasBehind ? BETWEEN_BURSTS_S : BURST_S);
    const isDelayed = isFed || pageS - this.answeredAt > ANSWERED_S;
    // An activity pauses while it is behind, and that must not pass for having caught up.
    const isLate = isOverdue || (wasBehind && now - this.coachedS > UNCOACHED_AFTER_S);
    this.isBehind = this.isConnected && isLate && isDelayed;
    if (this.isBehind !== wasBehind) this.listener.connection?.(!this.isBehind);
    this.listener.silence(isOverdue && !this.isBehind);
  }

  private hear(reply: Reply): void {
    this.answeredAt = performance.now() / 1000;
    if (reply.type === "coach") {
      this.fedAt = this.answeredAt;
      this.coachedS = reply.status.t_s ?? this.now();
      // A backlog is no sign that the patient is being watched over now.
      this.dueAt = Math.max(this.dueAt, this.coachedS + SILENT_S);
      this.listener.pose(poseOf(this.joints, reply.pose ?? []));
    }
    this.listener.reply?.(reply);
  }
}
