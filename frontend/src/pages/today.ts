// The patient's Today page: offers to continue an unfinished session.
import { keepEngine } from "../engine/store";
import { embedded } from "../shared/dom";
import { ledSessions } from "../stream/device-controller";
import { canResume } from "../stream/leftovers";
import { Outbox } from "../stream/outbox";

async function offerToContinue(): Promise<void> {
  const [outbox, user] = [await Outbox.existing(), embedded<number>("user")];
  for (const one of [...(await outbox.ledgers(user)), ...ledSessions(user)].filter(canResume)) {
    for (const label of document.querySelectorAll(`[data-continues="${one.prescription}"]`))
      label.textContent = gettext("Continue");
  }
}

offerToContinue();
keepEngine();
