// Leads a therapist into view and through a recording by voice, since they may be lying down.
import { type Clip, prompt } from "../camera/clip";
import { Webcam } from "../camera/webcam";
import { adviceText } from "../kinds/coached/advice";
import { Adviser } from "../kinds/coached/adviser";
import { isLying, type Posture } from "../kinds/coached/outline";
import { isPhoneUpright } from "../kinds/coached/placing";
import { Trouble } from "../session/source";
import type { Voice } from "../session/voice";
import { byId, csrfToken } from "../shared/dom";
import { isReady, lineAt, type Readiness, type Script } from "./script";

// Time to bend the knees or take hold of something. The last of it is recorded, as the start pose.
const [COUNTDOWN_S, AT_REST_S, SPOKEN_FROM] = [8, 2, 3];
// The server keeps no more frames than this, and judges the view from the last of them.
const [STEP_S, LOOKED_AT_S, LOOK_EVERY_S] = [1 / 20, 1.5, 1];

export class Filming {
  private readonly adviser: Adviser;
  private frames: [number, number[]][] = [];
  private channels: string[] = [];
  private advised = { advice: "" as string | null, since: 0 };
  private lookedAt = -Infinity;
  private isLooking = false;
  private beginsAt: number | null = null;
  private said = "";
  private end: () => void = () => {};
  private fail: (error: unknown) => void = () => {};

  constructor(
    private readonly voice: Voice,
    private readonly posture: Posture,
    private readonly script: Script,
    private readonly framingUrl: string,
  ) {
    this.adviser = new Adviser(voice, posture);
  }

  /** Null if it was stopped before anything was recorded. */
  async run(): Promise<Clip | null> {
    const ended = new Promise<void>((resolve, reject) => {
      [this.end, this.fail] = [resolve, reject];
    });
    prompt(gettext("Getting the camera ready…"));
    const webcam = await Webcam.open(byId<HTMLVideoElement>("camera"), this.fail, {
      posture: this.posture,
    });
    this.channels = webcam.channels;
    this.say(gettext("Go to your place, and get into position. I will wait for you."));
    this.adviser.allowTime();
    webcam.start((capturedAt, values) => this.see(capturedAt / 1000, values));
    await ended.finally(() => webcam.stop());
    const from = (this.beginsAt ?? Infinity) - AT_REST_S;
    return (this.frames.at(-1)?.[0] ?? 0) > from + AT_REST_S ? this.clipFrom(from) : null;
  }

  stop(): void {
    this.end();
  }

  private see(t: number, values: number[]): void {
    if (t - (this.frames.at(-1)?.[0] ?? -Infinity) >= STEP_S) this.frames.push([t, values]);
    if (this.beginsAt !== null) {
      this.lead(t - this.beginsAt);
      return;
    }
    this.frames = this.frames.filter(([at]) => at >= t - LOOKED_AT_S);
    if (this.lookedAt === -Infinity) this.lookedAt = t + LOOKED_AT_S;
    if (this.isLooking || this.frames.length < 2 || t - this.lookedAt < LOOK_EVERY_S) return;
    [this.isLooking, this.lookedAt] = [true, t];
    this.look(t).catch(this.fail);
  }

  private async look(t: number): Promise<void> {
    const response = await fetch(this.framingUrl, {
      method: "POST",
      headers: { "X-CSRFToken": csrfToken(), "Content-Type": "application/json" },
      body: JSON.stringify(this.clipFrom(t - LOOKED_AT_S)),
    }).catch(() => null);
    const found: (Readiness & { error?: string }) | null = await response?.json().catch(() => null);
    if (!found || found.error) {
      throw new Trouble(
        found?.error ?? gettext("The server did not answer. Check your connection."),
      );
    }
    this.isLooking = false;
    const isSideways = found.advice && isLying(this.posture) && isPhoneUpright();
    const advice = isSideways ? "turn_phone" : found.advice;
    if (found.advice !== this.advised.advice) this.advised = { advice: found.advice, since: t };
    if (isReady(found, t - this.advised.since)) {
      this.beginsAt = performance.now() / 1000 + COUNTDOWN_S;
      this.say(gettext("I can see you. Take the start position, and keep still."));
      return;
    }
    prompt(advice ? adviceText(advice, this.posture) : gettext("Keep still."));
    this.adviser.watch({ advice, phase: "setup", t_s: t, hold: null });
  }

  private lead(t: number): void {
    const left = Math.ceil(-t);
    if (t >= this.script.seconds) this.end();
    else if (t >= 0) this.say(lineAt(this.script, t), this.script.seconds - t);
    else if (left <= SPOKEN_FROM) this.say(String(left));
    else prompt(this.said, -t);
  }

  /** The chime marks each step on a device that has no voice. */
  private say(words: string, secondsLeft?: number): void {
    prompt(words, secondsLeft);
    if (words === this.said) return;
    this.said = words;
    this.voice.say(words);
    if (secondsLeft !== undefined) this.voice.chime(880);
  }

  private clipFrom(first: number): Clip {
    const kept = this.frames.filter(([t]) => t >= first);
    const [t_s, values] = [kept.map(([t]) => t - first), kept.map(([, row]) => row)];
    return { name: "body", channels: this.channels, t_s, values };
  }
}
