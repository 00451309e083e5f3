// Counts the seconds of a prescribed tempo aloud, in time with the movement that the coach sees.
import type { Voice } from "../../session/voice";
import type { Pace, Status } from "../../stream/protocol";

export class Pacing {
  private stage: Pace["stage"] | undefined;
  private second = 0;

  constructor(
    private readonly voice: Voice,
    private readonly returnsSlowly: boolean,
  ) {}

  watch({ pace, hold, is_past_limit }: Status): void {
    const isNew = pace?.stage !== this.stage;
    this.stage = pace?.stage;
    if (isNew) this.second = 0;
    // A count would lead them further out.
    if (!pace || (is_past_limit && pace.stage === "lift")) return;
    // A hold's clock says this itself, when its time is up.
    if (isNew && pace.stage === "top" && this.returnsSlowly && !hold)
      this.voice.tick(gettext("And slowly back."));
    if (!pace.seconds || (pace.stage !== "lift" && pace.stage !== "lower")) return;
    const second = Math.floor(pace.elapsed_s) + 1;
    if (second <= this.second || second > Math.ceil(pace.seconds)) return;
    this.second = second;
    // The first second is mostly over by the time that a movement is seen.
    if (second > 1) this.voice.tick(String(second));
    else if (pace.stage === "lift") this.voice.tick(gettext("Slowly."));
  }
}
