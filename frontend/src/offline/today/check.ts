// The health check with no server.
import { FLAG, GRACE_MS, gravest } from "../../health/flags";
import { byId } from "../../shared/dom";
import { type Check, erase, write } from "../journal";
import { serverNow } from "../plan";

export function runCheck(user: number, onDone: (isFlagged: boolean) => void): void {
  const form = byId<HTMLFormElement>("health-check");
  let id = crypto.randomUUID();
  let graceEndsAt = 0;
  let flagged: Element[] = [];

  function answered(): Check {
    const { pain, ...said } = Object.fromEntries(new FormData(form));
    const answers = Object.entries(said).map(([key, value]) => [key, value === "yes"]);
    return {
      type: "check",
      id,
      at: serverNow(),
      ticket: form.dataset.ticket,
      answers: Object.fromEntries(answers),
      pain: pain === undefined ? null : Number(pain),
      ...gravest(form),
    };
  }

  // A red flag is kept at once, since the patient may put the phone down to call for help.
  form.addEventListener("change", ({ target }) => {
    const chosen = target as Element;
    if (chosen.closest(".health-question")?.contains(byId("unanswered")))
      byId("unanswered").hidden = true;
    const flags = [...form.querySelectorAll(FLAG)];
    // One that has stood for its time is not taken back. What follows is another check.
    const isRetracting = flagged.some((one) => !flags.includes(one));
    if (isRetracting && performance.now() > graceEndsAt) id = crypto.randomUUID();
    if (!flagged.length) graceEndsAt = performance.now() + GRACE_MS;
    flagged = flags;
    if (flags.length) write(user, answered(), Math.max(0, graceEndsAt - performance.now()));
    else erase(id);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const open = form.querySelector(".health-question:not(:has(:checked))");
    if (open && !gravest(form).urgency) {
      open.append(Object.assign(byId("unanswered"), { hidden: false }));
      open.querySelector("input")?.focus();
      open.scrollIntoView({ block: "center" });
      return;
    }
    const check = answered();
    // If the browser would not keep it, the advice stays on the screen.
    if (write(user, check)) onDone(check.urgency > 0);
  });
}
