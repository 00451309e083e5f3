// Sends the journal as soon as the clinic can be reached, and leads back to the portal.
import { csrfToken } from "../../shared/dom";
import { usersWithUnsent } from "../../stream/unsent";
import { DAY_PROBE_WITHIN_MS, isReachable } from "../files";
import { sendJournal } from "../journal";

const RETRY_MS = 3000;

/** Unless `mayLeave`, the patient is in the middle of something, and is only told. */
export function awaitConnection(user: number, mayLeave: boolean): { isBack: boolean } {
  const state = { isBack: false };
  // A server that answers the probe and fails on Today would otherwise be tried without end.
  let wasAway = false;
  async function look(): Promise<void> {
    state.isBack = await isReachable(DAY_PROBE_WITHIN_MS);
    wasAway ||= !state.isBack;
    const outcomes = state.isBack ? await sendJournal(user, csrfToken()) : [];
    const isAllSent = state.isBack && !(await usersWithUnsent()).has(user);
    if (isAllSent) for (const claim of document.querySelectorAll(".unheard")) claim.remove();
    document.getElementById("no-connection")?.toggleAttribute("hidden", state.isBack);
    document.getElementById("reconnected")?.toggleAttribute("hidden", !state.isBack);
    if (mayLeave && wasAway && state.isBack && !outcomes.includes("unreached"))
      location.replace("/");
    else setTimeout(look, RETRY_MS);
  }
  look();
  return state;
}
