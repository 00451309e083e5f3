import { byId, embedded } from "../shared/dom";
import { canResume, sendLeftover, withLock } from "../stream/leftovers";
import { Outbox } from "../stream/outbox";

async function sendLeftovers(): Promise<void> {
  const outbox = await Outbox.open();
  for (const ledger of await outbox.ledgers(embedded<number>("user"))) {
    const close = !canResume(ledger);
    await withLock(ledger.prescription, async () => {
      byId("sending").hidden = false;
      await sendLeftover(outbox, ledger, close);
      byId("sending").hidden = true;
    });
    const link = document.getElementById(`start-${ledger.prescription}`);
    if (link && !close) link.textContent = gettext("Continue");
  }
}

if (isSecureContext) sendLeftovers();
