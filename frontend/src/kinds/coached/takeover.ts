// Puts the guide in this page's place. In a new page, an iPhone would stay silent until tapped.
import { showPhrases } from "../../listening/control";
import type { Voice } from "../../session/voice";
import { byId } from "../../shared/dom";

const FETCHED_WITHIN_MS = 20_000;
// The voice and its control are wired to these.
const CARRIED_OVER = ["mute", "listening", "voice-offer"];

/** False if the server would not have it, as when the exercises have just been suspended. */
export async function handToGuide(url: string, voice: Voice): Promise<boolean> {
  const [response, { openGuide }] = await Promise.all([
    fetch(url, { signal: AbortSignal.timeout(FETCHED_WITHIN_MS) }),
    import("../self_reported/opening"),
  ]);
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  const main = page.getElementById("main");
  if (!response.ok || response.redirected || !main) return false;
  for (const id of CARRIED_OVER) page.getElementById(id)?.replaceWith(byId(id));
  byId("main").replaceChildren(...main.childNodes);
  history.replaceState(null, "", url);
  showPhrases();
  await openGuide(voice)();
  return true;
}
