import { allKept, keep } from "../shared/storage";
import { leadPath } from "./addresses";
import { Line } from "./line";
import type { Listener } from "./link";
import { CARRY_ON, END_REST, isFatal, PAUSE, type Reply } from "./protocol";

const KEY = "led:";
// The device stops recording when the page has not been heard for some seconds.
const STEER_MS = 1500;

/** What this browser must remember of a device's session until the server has closed it. */
export interface Led {
  format: 1;
  session: string;
  user: number;
  prescription: number;
  device: number;
  /** What the session was started with, if there was a choice. */
  asked?: string;
  startedAt: number;
  touchedAt: number;
  /** Those that the server has not confirmed, each with its time. */
  commands: [number, number][];
  lastT: number;
  reason: string | null;
}

/** Everybody's, unless a user is named. */
export function ledSessions(user?: number): Led[] {
  return allKept<Led>(KEY).filter((led) => user === undefined || led.user === user);
}

export function keepLed(led: Led): boolean {
  return keep(KEY + led.session, led);
}

export function forgetLed(session: string): void {
  keep(KEY + session, null);
}

/** Leads a session that a paired device records. Each command is kept until it is confirmed. */
export class Lead {
  private readonly line: Line<Reply>;
  private readonly timer: number;
  private origin: number;
  private isReady = false;
  private isStopped = false;
  private finishSent = false;
  private latest = PAUSE;
  /** Whether the commands would outlast the page. */
  isDurable = true;
  private onFinished = (): void => {};

  constructor(
    private readonly led: Led,
    private readonly listener: Listener,
  ) {
    this.origin = performance.now() - (Date.now() - led.startedAt);
    this.line = new Line(leadPath(led.session), {
      opened: (): void => {},
      heard: (reply): void => this.receive(reply),
      lost: (): void => {
        this.isReady = this.finishSent = false;
        listener.connection?.(false);
      },
    });
    this.line.open();
    this.timer = window.setInterval(() => {
      // The server waits for the device's last frames before it answers a finish.
      this.line.watch(!this.finishSent || Date.now() - this.led.touchedAt > 30_000);
      if (this.latest === CARRY_ON || this.latest === END_REST) this.touch();
      this.transmit();
    }, STEER_MS);
  }

  /** The session's time, as the device stamps its frames. */
  now(): number {
    return Math.round(performance.now() - this.origin) / 1000;
  }

  command(command: number, aheadS = 0): void {
    if (this.led.reason || this.isStopped) return;
    this.latest = command;
    this.led.lastT = Math.max(this.now() + aheadS, this.led.lastT + 0.001);
    this.led.commands.push([this.led.lastT, command]);
    this.touch();
    this.transmit();
  }

  /** Resolves when the server has closed the session. With `isLate`, it ended at the last command. */
  finish(reason: string, isLate = false): Promise<void> {
    if (!this.led.reason) {
      const quietS = (Date.now() - this.led.touchedAt) / 1000;
      this.led.lastT = Math.max(this.now() - (isLate ? quietS : 0), this.led.lastT);
      this.led.reason = reason;
    }
    this.touch();
    this.transmit();
    return new Promise((resolve) => {
      this.onFinished = resolve;
    });
  }

  stop(): void {
    this.isStopped = true;
    clearInterval(this.timer);
    this.line.close();
  }

  private touch(): void {
    if (!this.finishSent) this.led.touchedAt = Date.now();
    this.isDurable = keepLed(this.led);
  }

  private transmit(): void {
    if (!this.isReady || this.finishSent) return;
    const { commands, reason, lastT } = this.led;
    if (reason) this.touch();
    this.finishSent = Boolean(reason);
    this.line.send(
      reason ? { type: "finish", commands, reason, at_s: lastT } : { type: "steer", commands },
    );
  }

  private receive(reply: Reply): void {
    if (reply.type === "ready") {
      this.origin = performance.now() - 1000 * (reply.clock_s ?? 0);
      this.isReady = true;
      this.transmit();
      this.listener.connection?.(true);
    } else if (reply.type === "steered") {
      this.line.isWorking();
      this.led.commands = this.led.commands.filter(([t_s]) => t_s > reply.t_s);
      keepLed(this.led);
    } else if (reply.type === "finished") {
      this.stop();
      forgetLed(this.led.session);
      this.onFinished();
    }
    if (reply.type === "error" && isFatal(reply.code)) {
      this.stop();
      this.listener.failure?.(reply.code, reply.message);
    }
    this.listener.reply?.(reply);
  }
}
