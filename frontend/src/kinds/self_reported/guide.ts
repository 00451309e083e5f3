// One session with the guide: starting or resuming, pacing, stopping, and the patient's answer.
import { amend, isUnannounced, sessionEntry } from "../../offline/journal";
import { serverNow } from "../../offline/plan";
import { beginOffline, note } from "../../offline/starting";
import { showNotice } from "../../portal/notices";
import { type Controls, wireControls } from "../../session/controls";
import {
  explainTrouble,
  offerToGoOn,
  showSaving,
  showScreen,
  showSummary,
} from "../../session/screens";
import { Trouble, Withdrawn } from "../../session/source";
import type { Voice } from "../../session/voice";
import { byId, setText } from "../../shared/dom";
import { keep, kept } from "../../shared/storage";
import { isWithdrawn, post, type Report, sendReport } from "../../stream/report-outbox";
import { Display } from "./display";
import { beginning, Pacer, type Position, pacedAt, type Step } from "./pacer";

const TICK_MS = 100;
const CHECK_EVERY_MS = 10_000;
const STARTED_WITHIN_MS = 15_000;
const RESUMED_WITHIN_MS = 3 * 3600 * 1000;
const WORRYING = ["pain", "unwell"];

/** `open` lists the sessions that may still be resumed. `version` changes with the prescription. */
export interface Setup {
  user: number;
  prescription: number;
  start_url: string;
  csrf: string;
  version: string;
  open: string[];
  /** Of a page that was kept for use offline. */
  ticket?: string;
  script?: Script;
}

/** Carrying on from a count, the guide plays that opening and then the moves that are `left`. */
export interface Script {
  told: Step[];
  moves: Step[];
  openings: { step: Step; left: number }[];
  worth: number;
  most: number;
}

interface Progress {
  format: 1;
  session: string;
  version: string;
  due: number;
  most: number;
  /** How much of the amount makes one repetition or bout. */
  worth?: number;
  position: Position;
  hurts: number;
  reason: string;
  isOver: boolean;
}

const keyOf = ({ user, prescription }: Setup): string => `guide:${user}:${prescription}`;

export function unfinished(setup: Setup): Progress | null {
  const found = kept<Progress>(keyOf(setup));
  if (!found || !(setup.ticket ? isRecent(found) : setup.open.includes(found.session))) return null;
  if (found.version === setup.version) return found;
  // The old dose must not be led any further, but what was done of it is still asked for.
  return pacedAt(found.position) ? { ...found, isOver: true } : null;
}

function isRecent({ session }: Progress): boolean {
  const entry = sessionEntry(session);
  return Boolean(entry?.ticket && serverNow() - entry.at < RESUMED_WITHIN_MS);
}

type Begun = Pick<Progress, "session" | "due" | "most" | "worth"> & { steps: Step[] };

export async function begin(setup: Setup): Promise<Progress> {
  const { steps, ...begun } = await (setup.script ? beginAlone(setup, setup.script) : ask(setup));
  const [position, { version }] = [beginning(steps), setup];
  return { format: 1, ...begun, version, position, hurts: 0, reason: "", isOver: false };
}

async function beginAlone(setup: Setup, script: Script): Promise<Begun> {
  const { session, doneBefore } = await beginOffline(setup);
  const { told, moves, openings, worth, most } = script;
  const opening = openings[doneBefore];
  const steps = opening ? [...told, opening.step, ...moves.slice(-opening.left)] : [];
  return { session, steps, due: (openings.length - doneBefore) * worth, most, worth };
}

async function ask(setup: Setup): Promise<Begun> {
  const response = await fetch(setup.start_url, {
    method: "POST",
    body: new URLSearchParams({ version: setup.version, csrfmiddlewaretoken: setup.csrf }),
    signal: AbortSignal.timeout?.(STARTED_WITHIN_MS),
  });
  if (isWithdrawn(response)) throw new Withdrawn();
  if (response.redirected) throw new Trouble(gettext("Please sign in again."));
  if (response.status === 409) throw new Trouble((await response.json()).error);
  const { done_before, ...begun } = await response.json();
  note(setup, begun.session, done_before);
  return begun;
}

export class Guide implements Controls {
  readonly pacer: Pacer;
  private readonly display: Display;
  private timers: ReturnType<typeof setInterval>[] = [];
  private askToPause = (): void => {};
  private isAnswered = false;

  constructor(
    private readonly setup: Setup,
    private readonly progress: Progress,
    private readonly voice: Voice,
  ) {
    this.display = new Display(voice);
    this.pacer = new Pacer(progress.position, {
      entered: (step): void => {
        this.display.enter(step, this.pacer.canSkip);
        this.display.showTime(this.pacer);
        this.remember();
      },
      marked: (words) => voice.say(words),
      stalled: () => this.askToPause(),
      finished: () => this.finish(),
      isSpeaking: () => Boolean(window.speechSynthesis?.speaking),
    });
    byId("answer").addEventListener("submit", (event) => {
      event.preventDefault();
      this.answer(new FormData(byId<HTMLFormElement>("answer")));
    });
  }

  run(): void {
    if (this.progress.isOver) {
      this.ask();
      return;
    }
    showScreen("live");
    this.askToPause = wireControls(this);
    this.timers = [
      setInterval(() => this.tick(), TICK_MS),
      setInterval(() => this.check(), CHECK_EVERY_MS),
    ];
    document.addEventListener("visibilitychange", () => this.check());
    addEventListener("pagehide", () => this.remember());
    this.pacer.play();
    this.check();
  }

  outlastsHiding(): boolean {
    return this.pacer.isTiming;
  }

  pause(): void {
    this.pacer.pause();
    this.remember();
    this.voice.sayNext(gettext("Paused."));
  }

  resume(): void {
    if (!this.progress.isOver) this.pacer.play();
  }

  hurts(): void {
    this.pacer.pause();
    this.progress.hurts++;
    this.remember();
    this.voice.say(gettext("Stop, and rest a moment."), true);
    this.send("progress");
  }

  end(reason: string): void {
    this.progress.reason = reason;
    window.speechSynthesis?.cancel();
    // The therapist is alerted now, and not only once the questions are answered.
    if (WORRYING.includes(reason)) this.send("report", { reason });
    this.ask();
  }

  private tick(): void {
    this.pacer.tick();
    this.display.showTime(this.pacer);
  }

  /** Tells the server how far it is, and learns whether the clinic has stopped it. */
  private async check(): Promise<void> {
    if (this.progress.isOver) return;
    this.remember();
    if (isUnannounced(this.progress.session)) return;
    const response = await post(this.report("progress")).catch(() => undefined);
    if (response && isWithdrawn(response)) return this.withdraw();
    const answer = response?.ok && (await response.json().catch(() => undefined));
    byId("offline").hidden = Boolean(answer);
    if (!answer?.stop || this.progress.isOver) return;
    this.voice.say(answer.stop, true);
    setText(byId("called-off-text"), answer.stop);
    byId("called-off").hidden = false;
    this.ask();
  }

  private withdraw(): void {
    this.halt();
    this.isAnswered = true;
    keep(keyOf(this.setup), null);
    this.voice.say(gettext("Please stop here, and come to the screen."), true);
    explainTrouble(new Withdrawn());
  }

  private halt(): void {
    for (const timer of this.timers) clearInterval(timer);
    this.pacer.pause();
    this.progress.isOver = true;
  }

  private finish(): void {
    this.voice.chime(880, 0.6);
    this.voice.say(gettext("Finished. Well done! Now come to the screen, and say how it went."));
    this.ask();
  }

  private ask(): void {
    const { progress } = this;
    const paced = pacedAt(progress.position);
    // So that Today can ask, if this page is closed with no answer.
    if (!progress.isOver) this.send("progress");
    this.halt();
    this.remember();
    Object.assign(byId("amount"), { max: String(progress.most), value: String(paced) });
    setText(byId("due"), String(progress.due));
    byId("worried").hidden = !WORRYING.includes(progress.reason);
    showScreen("asking");
    scrollTo(0, 0);
  }

  private answer(said: FormData): void {
    if (this.isAnswered) return;
    this.isAnswered = true;
    const { reason, session } = this.progress;
    // The browser accepts “1e1” and “10.0” as numbers.
    const [amount, effort] = [String(Number(said.get("amount"))), String(said.get("effort") ?? "")];
    const { isDurable, sent } = this.send("report", { reason, amount, effort });
    if (isDurable) keep(keyOf(this.setup), null);
    showSaving(sent, { isDurable, isWorrying: WORRYING.includes(reason) });
    offerToGoOn(session);
    sent.then((outcome) => {
      keep(keyOf(this.setup), null);
      const refusal = gettext("The clinic's server would not take this. Please tell your clinic.");
      if (outcome === "stored") showSummary(session);
      else explainTrouble(outcome === "withdrawn" ? new Withdrawn() : new Trouble(refusal));
    });
  }

  private report(route: Report["route"], more: Report["fields"] = {}): Report {
    const { session, position, hurts } = this.progress;
    const fields = { paced: String(pacedAt(position)), hurts: String(hurts), ...more };
    return { format: 1, session, route, fields };
  }

  private send(route: Report["route"], more?: Report["fields"]): ReturnType<typeof sendReport> {
    const report = this.report(route, more);
    const isNoted = this.note(report);
    if (this.setup.ticket && isNoted) return { isDurable: true, sent: Promise.resolve("stored") };
    return sendReport(this.setup.user, report, () => showNotice("sign-in-to-send"));
  }

  /** Until the patient answers, nothing is counted. */
  private note({ session, route, fields }: Report): boolean {
    const figure = (name: string): number | undefined =>
      fields[name] ? Number(fields[name]) : undefined;
    const [{ position, hurts, reason, worth = 1 }, amount] = [this.progress, figure("amount")];
    return amend(session, {
      report: { paced: pacedAt(position), hurts, reason, amount, effort: figure("effort") },
      count: Math.floor((amount ?? 0) / worth),
      ending: reason || (route === "report" ? "reported" : undefined),
      ended_at: serverNow(),
    });
  }

  private remember(): void {
    if (!this.isAnswered) keep(keyOf(this.setup), this.progress);
  }
}
