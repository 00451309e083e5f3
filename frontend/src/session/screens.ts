// Switches between a session's screens: start, live, saving, error and summary.
import { keptIndex } from "../offline/kept";
import { afterOffline } from "../offline/starting";
import { byId } from "../shared/dom";
import type { Parting } from "./run";
import { Trouble, Withdrawn } from "./source";

const SLOW_TO_SAVE_MS = 5000;

export function showScreen(name: string): void {
  for (const dialog of document.querySelectorAll("dialog")) dialog.removeAttribute("open");
  for (const screen of document.querySelectorAll<HTMLElement>(".screen"))
    screen.hidden = screen.id !== name;
  byId(name).focus();
  document.dispatchEvent(new CustomEvent("rehab:screen", { detail: name }));
}

function warnOfLeaving(event: Event): void {
  event.preventDefault();
}

/** If saving takes long, it says where the session is and what will become of it. */
export function showSaving(saved: Promise<unknown>, { isDurable, isWorrying }: Parting): void {
  showScreen("saving");
  const unsent = document.getElementById("unsent");
  if (!unsent) return;
  byId("unheard").hidden = !isWorrying;
  if (!isDurable) addEventListener("beforeunload", warnOfLeaving);
  const timer = setTimeout(() => {
    byId("may-close").hidden = !isDurable;
    byId("keep-open").hidden = isDurable;
    byId("saving-now").hidden = true;
    unsent.hidden = false;
  }, SLOW_TO_SAVE_MS);
  saved.then(() => {
    clearTimeout(timer);
    removeEventListener("beforeunload", warnOfLeaving);
  });
}

/** While the session waits to be sent, the rest of the day can be done offline. */
export function offerToGoOn(session: string): void {
  const [link, href] = [document.getElementById("go-on"), afterOffline(session)];
  if (link && href) keptIndex().then((index) => Object.assign(link, { href, hidden: !index }));
}

export function explainTrouble(error: unknown): void {
  if (error instanceof Withdrawn) {
    removeEventListener("beforeunload", warnOfLeaving);
    showScreen("withdrawn");
    return;
  }
  if (!(error instanceof Trouble)) console.error(error);
  byId("trouble-text").textContent =
    error instanceof Trouble
      ? error.message
      : gettext("The clinic cannot be reached. Check your internet connection, and try again.");
  showScreen("trouble");
}

export function showSummary(session: string): void {
  const kept = "kept" in document.body.dataset && afterOffline(session);
  location.replace(kept || `/sessions/${session}/summary/`);
}

export function wireRetry(): void {
  byId("retry").addEventListener("click", () => location.reload());
  // A page that comes back from the browser's history has lost its camera and its socket.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}
