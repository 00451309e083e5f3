// The button with which a therapist or a patient turns on push messages.
import { endOnSigningOut } from "../push/ending";
import { PushTrouble, renew, turnOn } from "../push/subscribing";
import { byId } from "../shared/dom";

const { key = "", url = "", on, shared, patient } = byId("push").dataset;
const setup = { key, url, isShared: shared !== undefined };
const button = document.querySelector<HTMLButtonElement>("#push-on");

button?.addEventListener("click", async () => {
  button.disabled = true;
  byId("push-error").textContent = gettext("Turning on. If the browser asks, choose Allow.");
  try {
    await turnOn(setup);
    location.reload();
  } catch (error) {
    if (!(error instanceof PushTrouble)) console.warn(error);
    const unreachable = gettext(
      "Notifications could not be turned on. Check the connection, or try another browser. A private window cannot have them.",
    );
    byId("push-error").textContent = error instanceof PushTrouble ? error.message : unreachable;
    button.disabled = false;
  }
});

endOnSigningOut(patient !== undefined && on !== undefined && !setup.isShared);
if (on !== undefined) renew(setup).then((isOn) => isOn || location.reload(), console.warn);
