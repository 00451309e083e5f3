// The presenter during a call. The therapist is talking, so only warnings are spoken.
import { Absence } from "../kinds/coached/absence";
import { adviceText } from "../kinds/coached/advice";
import type { Posture } from "../kinds/coached/outline";
import { promptText } from "../kinds/coached/prompts";
import { LAST_CUE_MS, type News, type Presenter, type Run } from "../session/run";
import type { Voice } from "../session/voice";
import { byId, setText } from "../shared/dom";
import {
  CARRY_ON,
  type CoachEvent,
  END_REST,
  isHolding,
  isResting,
  type Status,
} from "../stream/protocol";
import type { Figures } from "./gauges";
import type { Angles } from "./protocol";

const [CUE_MS, ALARM_MS] = [3500, 5000];

export class QuietCoach implements Presenter<Status> {
  private readonly absence: Absence;
  private cueUntil = 0;
  private lastAlarmT = -Infinity;
  private alarmTimer = 0;

  constructor(
    private readonly figures: Figures,
    private readonly voice: Voice,
    private readonly posture: Posture,
  ) {
    this.absence = new Absence(posture);
    figures.prompt(gettext("Get into position."));
    for (const id of ["call-alarm", "call-offline", "call-end-rest"]) byId(id).hidden = true;
  }

  present(news: News<Status> & { angles?: Angles }, run: Run<Status>): void {
    const { status } = news;
    for (const event of news.events ?? []) {
      run.touch();
      // A backlog's cues are for movements that are long over.
      if (run.isFresh(event.t_s)) this.show(event);
    }
    if (status.phase === "done" || status.t_s === null || run.isFresh(status.t_s)) {
      this.figures.showStatus(status);
      this.figures.showAngles(news.angles ?? []);
      byId("call-end-rest").hidden = !isResting(status);
      if (performance.now() > this.cueUntil)
        this.figures.prompt(
          status.advice ? adviceText(status.advice, this.posture) : promptText(status),
        );
    }
    if (isHolding(status)) run.touch();
    this.absence.watch(status, run);
    if (!isResting(status) && run.command === END_REST) run.give(CARRY_ON);
    if (status.phase === "done") run.end("completed", LAST_CUE_MS);
  }

  /** Only a paired sensor falls silent, and a call uses its own camera. */
  showSilence(): void {}

  showConnection(isConnected: boolean): void {
    const isNew = byId("call-offline").hidden && !isConnected;
    byId("call-offline").hidden = isConnected;
    if (!isNew) return;
    this.figures.showAngles([]);
    this.figures.prompt(gettext("The connection is lost. Please wait."), "warning");
    this.voice.say(gettext("The connection is lost. Please wait."), true);
    this.voice.sayNext(gettext("Coaching and safety warnings are off. You can wait, or stop."));
  }

  soothe(): void {
    this.voice.say(gettext("Stop, and rest a moment."), true);
  }

  callOff(): void {
    this.warn(gettext("Please stop here, and come to the screen."));
  }

  private show(event: CoachEvent): void {
    if (event.kind === "alarm") {
      if (event.t_s <= this.lastAlarmT) return;
      this.lastAlarmT = event.t_s;
      this.voice.chime(220, 0.7);
      this.warn(event.text);
    } else if (event.kind !== "hurt") {
      this.cueUntil = performance.now() + CUE_MS;
      this.figures.prompt(event.text, event.kind === "repetition" && event.ok ? "good" : "warning");
    }
  }

  private warn(text: string): void {
    const alarm = byId("call-alarm");
    // The last repetition's praise would stay beside it.
    this.cueUntil = performance.now() + CUE_MS;
    this.figures.prompt(gettext("Stop, and rest a moment."), "warning");
    setText(alarm, text);
    alarm.hidden = false;
    clearTimeout(this.alarmTimer);
    this.alarmTimer = window.setTimeout(() => alarm.toggleAttribute("hidden", true), ALARM_MS);
    this.voice.say(text, true);
  }
}
