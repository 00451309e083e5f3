// Resends what earlier pages left unsent, while this page is open, and shows its progress.
import { sessionEntry } from "../offline/journal";
import { csrfToken } from "../shared/dom";
import { BackgroundSender } from "../stream/background-sender";
import { resendReports } from "../stream/report-outbox";
import { hideNotice, showNotice } from "./notices";

// A notice that came and went at once would only move the buttons under a finger.
const NOTICED_AFTER_MS = 1000;
// After this, asking how much it hurt would get a guess.
const WORTH_RATING_MS = 24 * 3600 * 1000;
const NOTICES: Record<string, string> = {
  signed_out: "sign-in-to-send",
  consent_withdrawn: "discarded",
};

export function sendLeftovers(user: number): BackgroundSender {
  let timer = 0;
  const courier = new BackgroundSender(user, csrfToken(), {
    busy(isBusy): void {
      clearTimeout(timer);
      if (isBusy) timer = window.setTimeout(() => showNotice("sending"), NOTICED_AFTER_MS);
      else hideNotice("sending");
    },
    arrived({ session, reason, touchedAt }): void {
      // One that the patient walked away from, or saw the end of offline, is closed without remark.
      if (reason === "abandoned" || sessionEntry(session)?.ticket) return;
      const link = showNotice("arrived").querySelector("a") as HTMLAnchorElement;
      link.href = `/sessions/${session}/summary/`;
      link.hidden = Date.now() - touchedAt > WORTH_RATING_MS;
    },
    refused: (code) => void showNotice(NOTICES[code] ?? "refused"),
    // It was drawn before the work came, and would ask for it again.
    caughtUp(): void {
      const isSigningOut = document.querySelector("dialog[open]");
      if (location.pathname === "/today/" && !isSigningOut) location.reload();
    },
  });
  courier.keepLooking();
  sendLeftoverReports(user);
  return courier;
}

function sendLeftoverReports(user: number): void {
  for (const [{ session, route }, sent] of resendReports(user, () => showNotice("sign-in-to-send")))
    sent.then((outcome) => {
      if (route !== "report") return;
      if (outcome !== "stored") showNotice(outcome === "refused" ? "refused" : "discarded");
      // It was drawn before the report came, and would ask for the exercise again.
      else if (location.pathname === "/today/") location.reload();
      else if (!location.pathname.includes(session)) {
        const link = showNotice("arrived").querySelector("a") as HTMLAnchorElement;
        link.href = `/sessions/${session}/summary/`;
      }
    });
}
