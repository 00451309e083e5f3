import { byId } from "../shared/dom";
import { Trouble } from "./source";

export function showScreen(name: string): void {
  for (const dialog of document.querySelectorAll("dialog")) dialog.removeAttribute("open");
  for (const screen of document.querySelectorAll<HTMLElement>(".screen"))
    screen.hidden = screen.id !== name;
  byId(name).focus();
}

export function explainTrouble(error: unknown): void {
  if (!(error instanceof Trouble)) console.error(error);
  byId("trouble-text").textContent =
    error instanceof Trouble
      ? error.message
      : gettext("The clinic cannot be reached. Check your internet connection, and try again.");
  showScreen("trouble");
}

export function showSummary(session: string): void {
  location.replace(`/sessions/${session}/summary/`);
}

export function wireRetry(): void {
  byId("retry").addEventListener("click", () => location.reload());
  // A page that comes back from the browser's history has lost its camera and its socket.
  addEventListener("pageshow", (event) => event.persisted && location.reload());
}
