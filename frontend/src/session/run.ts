// Runs one session: connects its feed to its presenter, and handles pausing and ending.
import type { Pose } from "../avatar/pose";
import { IDLE_MS } from "../stream/leftovers";
import {
  BRIEFING,
  CARRY_ON,
  CONSENT_WITHDRAWN,
  type CoachEvent,
  END_REST,
  HURTS,
  isPausing,
  PAUSE,
  type Reply,
  UNCOACHED,
  type Verdict,
} from "../stream/protocol";
import { type Feed, type FeedListener, UNCOACHED_AFTER_S } from "./feed";
import { Trouble, Withdrawn } from "./source";

const STALE_S = 3;
export const LAST_CUE_MS = 3500;
// Long enough for some frames to carry the command.
const SIGNAL_MS = 700;
const BEAT_MS = 250;
// So that a fitful connection does not flood the server with commands.
const SHORTEST_MARK_S = 3;

export interface News<Status> {
  status: Status;
  events?: CoachEvent[];
  verdicts?: Verdict[];
  watched?: true;
}

/** Shows and speaks a session, whether it is an exercise or an activity. */
export interface Presenter<Status> {
  present(news: News<Status>, run: Run<Status>): void;
  follow?(pose: Pose): void;
  showSilence(isSilent: boolean): void;
  showConnection(isConnected: boolean): void;
  soothe(): void;
  callOff(): void;
}

export type OpenFeed = (listener: FeedListener) => Feed;

interface Parts<Status> {
  openFeed: OpenFeed;
  presenter: Presenter<Status>;
  /** Gets the same events, after the presenter. */
  onlooker?: Pick<Presenter<Status>, "present" | "showConnection">;
  /** For what cannot be done at all without the server's answers. */
  waitsWhenOffline?: boolean;
  onTrouble(trouble: Trouble): void;
  /** The patient is done; `saved` resolves when the server has everything. */
  onEnd(saved: Promise<void>, parting: Parting): void;
}

/** What the patient must be told if the session cannot be sent at once. */
export interface Parting {
  isDurable: boolean;
  /** They said that it hurt or that they felt unwell, or were told to stop. */
  isWorrying: boolean;
}

export class Run<Status> {
  readonly feed: Feed;
  private readonly heartbeat: number;
  command = CARRY_ON;
  /** Of the day's repetitions, those made in earlier sessions. */
  doneBefore = 0;
  private activeAt = Date.now();
  ended = false;
  private isCutOff = false;
  private isUncoached = false;
  /** The time of the coach's last reply, and since when the frames say that it is overdue. */
  private coachedS: number | undefined;
  private markedS: number | undefined;
  private hasHurt = false;
  private offlineTimer = 0;
  private signalTimer = 0;
  /** Set while the last cue is shown, when it is not too late to say that it hurts. */
  private lingering: { reason: string; timer: number } | undefined;

  constructor(private readonly parts: Parts<Status>) {
    this.feed = parts.openFeed({
      reply: (reply): void => this.hear(reply),
      connection: (connected): void => this.showConnection(connected),
      failure: (code): void => this.fail(code),
      pose: (pose): void => parts.presenter.follow?.(pose),
      silence: (isSilent): void => parts.presenter.showSilence(isSilent),
    });
    this.heartbeat = window.setInterval(() => this.beat(), BEAT_MS);
  }

  /** While paused, no movement is recorded. */
  pause(): void {
    this.give(PAUSE);
  }

  /** A pause that marks its moment. */
  hurts(): void {
    if (this.ended && !this.lingering) return;
    clearTimeout(this.lingering?.timer);
    this.hasHurt = true;
    this.give(HURTS);
    this.parts.presenter.soothe();
  }

  resume(): void {
    if (this.lingering) this.close(this.lingering.reason);
    this.give(CARRY_ON);
    this.touch();
  }

  /** The patient is still at it. */
  touch(): void {
    this.activeAt = Date.now();
  }

  isFresh(t_s: number): boolean {
    return this.feed.now() - t_s < STALE_S;
  }

  /** The command lasts until the next. */
  give(command: number, mayWait = false): void {
    clearTimeout(this.signalTimer);
    this.command = command;
    this.feed.command(this.recorded, mayWait);
  }

  /** A command that is given once. */
  signal(command: number): void {
    if (this.command !== CARRY_ON) return;
    this.give(command, true);
    this.signalTimer = window.setTimeout(() => this.ended || this.give(CARRY_ON, true), SIGNAL_MS);
  }

  end(reason: string, lingerMs = 0): void {
    if (this.lingering && !lingerMs) {
      // Pain and feeling unwell alert the therapist, so no other ending may swallow them.
      const stands = !["pain", "unwell"].includes(reason);
      this.close(stands ? this.lingering.reason : reason);
    }
    if (this.ended) return;
    this.halt();
    if (!lingerMs) this.close(reason);
    else if (this.command === HURTS) this.lingering = { reason, timer: 0 };
    else this.lingering = { reason, timer: window.setTimeout(() => this.close(reason), lingerMs) };
  }

  /** Stops recording, and leaves the session open to be continued. */
  halt(): void {
    this.ended = true;
    clearInterval(this.heartbeat);
    this.feed.halt();
  }

  /** What the frames carry for the current command. */
  private get recorded(): number {
    const { command } = this;
    if (this.parts.waitsWhenOffline) return this.isCutOff && !isPausing(command) ? PAUSE : command;
    const carriesOn = [CARRY_ON, END_REST, BRIEFING].includes(command);
    return carriesOn && this.markedS !== undefined ? UNCOACHED : command;
  }

  /** Marks the frames while the patient cannot know whether the coach is waiting. */
  private markIfUncoached(): void {
    const [nowS, before] = [this.feed.now(), this.recorded];
    const isOverdue =
      this.coachedS === undefined ? this.isCutOff : nowS - this.coachedS > UNCOACHED_AFTER_S;
    if (isOverdue) this.markedS ??= nowS;
    else if (nowS - (this.markedS ?? nowS) > SHORTEST_MARK_S) this.markedS = undefined;
    if (this.recorded !== before) this.feed.command(this.recorded, true);
  }

  private fail(code: string): void {
    clearTimeout(this.lingering?.timer);
    // The ending is kept for whoever sends the session later.
    if (this.lingering) this.feed.finish(this.lingering.reason);
    this.lingering = undefined;
    const trouble = code === CONSENT_WITHDRAWN ? new Withdrawn() : new Trouble(failureText(code));
    this.parts.onTrouble(trouble);
  }

  private close(reason: string): void {
    clearTimeout(this.lingering?.timer);
    this.lingering = undefined;
    const saved = this.feed.finish(reason);
    this.parts.onEnd(saved, {
      isDurable: this.feed.isDurable ?? false,
      isWorrying: this.hasHurt || ["pain", "unwell", "held"].includes(reason),
    });
  }

  private beat(): void {
    this.markIfUncoached();
    if (Date.now() - this.activeAt > IDLE_MS)
      this.end(this.command === HURTS ? "pain" : "abandoned");
  }

  private hear(reply: Reply): void {
    const { presenter, onlooker } = this.parts;
    if (reply.type === "error" && reply.code === "coaching_failed") this.showCoaching(false);
    if (reply.type === "stop" && !this.ended) {
      presenter.callOff();
      this.end(reply.reason, LAST_CUE_MS);
    }
    if (this.ended || (reply.type !== "ready" && reply.type !== "coach")) return;
    this.doneBefore = reply.done_before ?? this.doneBefore;
    if (reply.type === "coach") {
      this.coachedS = reply.status.t_s ?? this.coachedS;
      this.markIfUncoached();
      if (!this.isCutOff) this.showCoaching(true);
    }
    for (const one of [presenter, onlooker]) one?.present(reply as unknown as News<Status>, this);
  }

  private showConnection(connected: boolean): void {
    if (connected) {
      clearTimeout(this.offlineTimer);
      this.offlineTimer = 0;
      this.cutOff(false);
    } else this.offlineTimer ||= window.setTimeout(() => this.cutOff(true), 1500);
  }

  private cutOff(isCutOff: boolean): void {
    if (this.ended || isCutOff === this.isCutOff) return;
    this.isCutOff = isCutOff;
    this.showCoaching(!isCutOff);
    if (this.parts.waitsWhenOffline && !isPausing(this.command)) this.give(CARRY_ON);
  }

  private showCoaching(isOn: boolean): void {
    if (this.ended || isOn !== this.isUncoached) return;
    this.isUncoached = !isOn;
    for (const one of [this.parts.presenter, this.parts.onlooker]) one?.showConnection(isOn);
  }
}

function failureText(code: string): string {
  if (code === "signed_out") {
    return gettext("You were signed out. Sign in again, and what you have done will be sent.");
  }
  return gettext(
    "The clinic's server refused this session. What you have done is kept on this device. Try again, and tell your clinic if it happens again.",
  );
}
