// Signing in with a code: fills in one that came in a QR code. Only a press uses it up.
import { byId } from "../shared/dom";

function takeCode(): void {
  if (!location.hash.match(/^#\w{3}-\w{3}-\w{3}$/)) return;
  byId<HTMLInputElement>("id_code").value = location.hash.slice(1);
  for (const link of document.querySelectorAll<HTMLAnchorElement>("a[hreflang]"))
    link.hash = location.hash;
  history.replaceState(null, "", location.pathname + location.search);
}

takeCode();
// A second scan may open in the same tab, which loads nothing.
addEventListener("hashchange", takeCode);
