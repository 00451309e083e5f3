// Reads sentences out one by one while the countdown waits for them.
import type { Run } from "../../session/run";
import type { Voice } from "../../session/voice";
import { BRIEFING, CARRY_ON, type Status } from "../../stream/protocol";

const BREATH_MS = 400;

export class Briefing {
  private left: string[] = [];
  private reading: string | undefined;
  private busyAt = -Infinity;

  constructor(
    private readonly voice: Voice,
    private readonly show: (sentence: string) => void,
  ) {}

  get isOn(): boolean {
    return this.left.length > 0 || this.reading !== undefined;
  }

  /** How many of the sentences have not been heard to their end. */
  get unheard(): number {
    return this.left.length + Number(this.reading !== undefined);
  }

  begin(sentences: string[]): void {
    [this.left, this.reading] = [[...sentences], undefined];
  }

  /** Call it with each status, so that it stops when the coach's replies do. */
  step(run: Run<Status>): void {
    if (!this.voice.isFree) this.busyAt = performance.now();
    else if (this.isOn && performance.now() - this.busyAt >= BREATH_MS) this.readNext();
    if (this.isOn && run.command === CARRY_ON) run.give(BRIEFING, true);
    if (!this.isOn && run.command === BRIEFING) run.give(CARRY_ON, true);
  }

  private readNext(): void {
    this.reading = this.left.shift();
    if (this.reading === undefined) return;
    this.busyAt = performance.now();
    this.show(this.reading);
    this.voice.sayNext(this.reading);
  }
}
