// The page on which a therapist records a new exercise at the webcam.
import { Filming } from "../authoring/filming";
import { scriptFor } from "../authoring/script";
import { type Clip, send, showTrouble } from "../camera/clip";
import type { Posture } from "../kinds/coached/outline";
import { Trouble } from "../session/source";
import { Voice } from "../session/voice";
import { byId } from "../shared/dom";
import { stayAwake } from "../shared/wake-lock";

const setup = byId<HTMLFormElement>("setup");
const start = byId<HTMLButtonElement>("start");
const [stop, resend] = [byId("stop"), byId("resend")];
const voice = new Voice(byId("mute"));
let unsent: (() => Promise<void>) | null = null;

function setBusy(isBusy: boolean): void {
  start.disabled = byId<HTMLFieldSetElement>("choices").disabled = isBusy;
  byId("filming").hidden = !isBusy;
  stop.hidden = true;
  resend.hidden = isBusy || !unsent;
  if (isBusy) byId("trouble").hidden = true;
}

async function attempt(work: () => Promise<void>): Promise<void> {
  setBusy(true);
  try {
    await work();
  } catch (error) {
    if (error instanceof Trouble) unsent = null;
    showTrouble(error);
    voice.say(byId("trouble").textContent ?? "");
    setBusy(false);
  }
}

async function upload(clip: Clip, query: string): Promise<void> {
  unsent = (): Promise<void> => upload(clip, query);
  const { next } = await send<{ next: string }>(clip, `${location.pathname}?${query}`);
  await voice.finished();
  location.assign(next);
}

async function record(chosen: URLSearchParams): Promise<void> {
  const [query, script] = [String(chosen), scriptFor(chosen.get("form") ?? "")];
  const posture = chosen.get("posture") as Posture;
  const filming = new Filming(voice, posture, script, `${setup.dataset.framing}?${query}`);
  stop.onclick = (): void => filming.stop();
  stop.hidden = false;
  byId("filming").scrollIntoView({ block: "nearest" });
  const clip = await filming.run();
  stop.hidden = true;
  if (!clip) return setBusy(false);
  voice.chime(440, 0.6);
  voice.say(gettext("Stop. That is recorded, and you can come back."));
  await upload(clip, query);
}

start.disabled = false;
start.addEventListener("click", () => {
  const chosen = new URLSearchParams([...new FormData(setup)] as string[][]);
  const refusal = document.querySelector("[data-refused]")?.textContent;
  unsent = null;
  voice.unlock();
  stayAwake();
  attempt(() => (refusal ? Promise.reject(new Trouble(refusal)) : record(chosen)));
});
resend.addEventListener("click", () => unsent && attempt(unsent));
