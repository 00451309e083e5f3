// Wires up the guide's page, whether it was loaded or has taken over from the camera.
import { playDemonstration } from "../../avatar/demonstration";
import type { Demonstration } from "../../avatar/pose";
import { explainTrouble, showScreen, wireRetry } from "../../session/screens";
import { onSingleTap } from "../../session/taps";
import type { Voice } from "../../session/voice";
import { byId, embedded, prefersStillness } from "../../shared/dom";
import { stayAwake, warnIfScreenMayLock } from "../../shared/wake-lock";
import { movementAt } from "./display";
import { begin, Guide, type Setup, unfinished } from "./guide";
import { wireStepper } from "./stepper";

/** Returns a way to start it with no tap. */
export function openGuide(voice: Voice): () => Promise<void> {
  const setup = embedded<Setup & { demonstration: Demonstration | null }>("setup");
  const [left, shown] = [unfinished(setup), byId("demonstration")];
  let guide: Guide | undefined;

  async function start(): Promise<void> {
    voice.unlock();
    stayAwake();
    showScreen("starting");
    guide = new Guide(setup, left ?? (await begin(setup)), voice);
    byId("shown").prepend(shown);
    const video = shown.querySelector("video");
    if (video && !prefersStillness()) {
      // Its own sound would talk over the pace.
      video.muted = true;
      video.play().catch(() => {});
    } else video?.pause();
    guide.run();
  }

  if (setup.demonstration) {
    playDemonstration(shown, setup.demonstration, true, () => {
      return guide && { movement: movementAt(guide.pacer), side: guide.pacer.step?.side };
    });
  }
  warnIfScreenMayLock(byId("start"));
  onSingleTap(byId("start"), () => start().catch(explainTrouble));
  onSingleTap(byId("end-rest"), () => guide?.pacer.skip());
  byId("start").removeAttribute("disabled");
  wireRetry();
  wireStepper();
  if (left?.isOver) new Guide(setup, left, voice).run();
  else if (left) {
    byId("unfinished").hidden = false;
    byId("start-text").textContent = gettext("Continue");
  }
  return left?.isOver ? async (): Promise<void> => {} : start;
}
