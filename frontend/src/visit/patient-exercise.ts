// The patient's side of an exercise during a call. It is an ordinary session.

import { PageFeed } from "../session/page-feed";
import { Run } from "../session/run";
import { Trouble } from "../session/source";
import { Opener } from "../session/start-or-resume";
import { Voice } from "../session/voice";
import { byId } from "../shared/dom";
import { onEveryTap } from "../shared/sound";
import { prescriptionLock } from "../stream/locks";
import { HURTS, type Status } from "../stream/protocol";
import type { Call } from "./call";
import { wireControls } from "./controls";
import { Figures, listSession, onPick, showNote } from "./gauges";
import { askHealthCheck, closeHealthCheck } from "./health-check";
import type { Exercise, Outline, Setup } from "./protocol";
import { QuietCoach } from "./quiet-coach";
import { CallSource } from "./tracking";

type Ready = { outline: Outline; start_url: string };
type Readiness =
  Ready | { refusal: string; page?: string; is_check?: boolean; is_suspended?: boolean };

const LONGEST_REFUSAL = 300;

/** The ending of an exercise that the end of its call cuts short. */
export function endingFor(whyOver: string): string {
  if (whyOver === "left") return "other";
  return ["ended", "cancelled", "moved"].includes(whyOver) ? "therapist" : "technical";
}

export class PatientExercise {
  private readonly voice = new Voice(byId("mute-warnings"));
  private underWay: Promise<void> | undefined;
  private calledOff: string | undefined;
  private run: Run<Status> | undefined;
  private interrupt: ((trouble: Trouble) => void) | undefined;

  constructor(
    private readonly call: Call,
    private readonly setup: Setup,
  ) {
    // Answering loads this page, so it may never have been tapped.
    const allow = byId("allow-warnings");
    allow.hidden = !this.voice.awaitsTap;
    onEveryTap(() => setTimeout(() => allow.toggleAttribute("hidden", true)));
    onPick((prescription) => this.begin(prescription));
  }

  update(): void {
    const { own, other, page, isConnected } = this.call;
    const wish = other?.state.wish;
    byId("picker").hidden = !isConnected || Boolean(this.underWay);
    if (!own.has_picture) this.interrupt?.(new Trouble(needsCamera()));
    if (wish?.to !== page || wish.id === own.heard_wish) return;
    own.heard_wish = wish.id;
    if (wish.prescription === null) this.stop("therapist");
    else this.begin(wish.prescription);
    this.call.tell();
  }

  /** Resolves when the server has all of it. */
  async stop(ending: string): Promise<void> {
    this.calledOff = ending;
    closeHealthCheck();
    this.run?.end(this.run.command === HURTS ? "pain" : ending);
    await this.underWay;
  }

  private begin(prescription: number): void {
    if (this.underWay) return;
    this.calledOff = undefined;
    this.underWay = this.carryOut(prescription)
      .catch((error) => {
        if (!(error instanceof Trouble)) console.error(error);
        const unreachable = gettext(
          "The clinic cannot be reached. Check your internet connection, and try again.",
        );
        this.refuse(error instanceof Trouble ? error.message : unreachable);
      })
      .finally(() => {
        this.underWay = undefined;
        this.call.tell();
      });
    this.call.tell();
  }

  private async carryOut(prescription: number): Promise<void> {
    byId("figures").hidden = true;
    if (!this.call.own.has_picture) return this.report("no_camera", needsCamera());
    if (this.voice.awaitsTap) {
      byId("allow-warnings").hidden = false;
      return this.refuse(gettext("Press “Turn on spoken warnings” before an exercise can begin."));
    }
    const answer = await this.readiness(prescription);
    if ("refusal" in answer) {
      const { refusal, page, is_check, is_suspended } = answer;
      return this.refuse(refusal, is_check ? "" : page, is_suspended ? "suspended" : "refused");
    }
    this.report("loading", gettext("Getting ready. The first time can take a minute."));
    const source = await CallSource.open(byId("own-picture"), answer.outline.posture, (why) =>
      this.interrupt?.(why),
    );
    const elsewhere = gettext(
      "This exercise is already open in another tab or window. Close that one, and try again.",
    );
    try {
      if (this.calledOff) return this.report("idle");
      await navigator.locks.request(
        prescriptionLock(prescription),
        { ifAvailable: true },
        (lock) => (lock ? this.record(prescription, answer, source) : this.refuse(elsewhere)),
      );
    } finally {
      source.stop();
    }
  }

  private async readiness(prescription: number): Promise<Readiness> {
    const url = `/visits/exercises/${prescription}/`;
    const ask = async (): Promise<Readiness> => (await fetch(url)).json();
    const answer = await ask();
    if (!("refusal" in answer && answer.is_check && answer.page)) return answer;
    this.report("checking");
    const isAnswered = await askHealthCheck(answer.page, url, () => this.report("flagged"));
    return isAnswered ? ask() : answer;
  }

  private async record(prescription: number, ready: Ready, source: CallSource): Promise<void> {
    const { user, csrf, visit } = this.setup;
    const { start_url, outline } = ready;
    const opener = new Opener({
      user,
      csrf,
      prescription,
      start_url,
      devices: [],
      sensors_url: "",
    });
    const [ledger, outbox] = await opener.own(source.channels);
    const path = `/ws/visits/${visit}/sessions/${ledger.session}/`;
    const [figures, controls] = [new Figures(outline), new AbortController()];
    const { saved } = await new Promise<{ saved: Promise<void> }>((resolve) => {
      let trouble: Trouble | undefined;
      const run = new Run<Status>({
        openFeed: (listener) => new PageFeed(source, path, ledger, outbox, listener),
        presenter: new QuietCoach(figures, this.voice, outline.posture),
        onEnd(saved, { isWorrying }): void {
          if (isWorrying) for (const id of ["call-advice", "over-advice"]) byId(id).hidden = false;
          resolve({ saved: trouble ? refusedAfter(saved, trouble) : saved });
        },
        onTrouble(refusal): void {
          run.halt();
          resolve({ saved: Promise.reject(refusal) });
        },
      });
      this.interrupt = (why): void => {
        trouble = why;
        run.end(run.command === HURTS ? "pain" : "technical");
      };
      this.run = run;
      wireControls(run, controls.signal, (hurts) => this.report(hurts ? "hurts" : "running"));
      this.report("running");
      if (this.calledOff) run.end(this.calledOff);
    });
    controls.abort();
    figures.hide();
    [this.run, this.interrupt] = [undefined, undefined];
    this.report("saving", gettext("Saving your session"));
    await saved;
    const words = interpolate(gettext("Say how it felt: %s"), [outline.name]);
    listSession(words, `/sessions/${ledger.session}/summary/`);
    this.report("idle", interpolate(gettext("Saved: %s"), [outline.name]));
  }

  private refuse(words: string, link = "", exercise: Exercise = "refused"): void {
    showNote(words, link);
    this.call.tell({ exercise, refusal: words.slice(0, LONGEST_REFUSAL) });
  }

  private report(exercise: Exercise, note = ""): void {
    showNote(note);
    this.call.tell({ exercise, refusal: "" });
  }
}

function needsCamera(): string {
  return gettext("Your camera must be on for an exercise.");
}

async function refusedAfter(saved: Promise<void>, trouble: Trouble): Promise<void> {
  await saved;
  throw trouble;
}
