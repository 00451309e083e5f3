/** The offline page, which the service worker shows in place of one that could not be reached. */

import { hasUnsentRedFlag } from "../health/red-flags";
import { byId } from "../shared/dom";
import { usersWithUnsent } from "../stream/unsent";
import { isReachable, PAGE } from "./files";
import { keptIndex } from "./kept";

const RETRY_MS = 3000;

function openPortal(): void {
  if (location.pathname === PAGE) location.replace("/");
  else location.reload();
}

async function retry(): Promise<void> {
  if (await isReachable()) openPortal();
  else setTimeout(retry, RETRY_MS);
}

async function sayWhatWaits(): Promise<void> {
  const isSignedOut = document.cookie.includes(`${byId("signed-out").dataset.cookie}=1`);
  const isWaiting = (await usersWithUnsent()).size > 0;
  byId("red-flag").hidden = !hasUnsentRedFlag();
  if (hasUnsentRedFlag() && !isWaiting) return;
  byId(isWaiting ? "waiting" : isSignedOut ? "signed-out" : "nothing-waiting").hidden = false;
}

byId("retry").addEventListener("click", openPortal);
// Opened at its own address, it stands in for nothing.
if (location.pathname !== PAGE) setTimeout(retry, RETRY_MS);
sayWhatWaits();
keptIndex().then((index) => byId("kept").toggleAttribute("hidden", !index));
