/** Stores a red flag in the health check without waiting for the rest of the form. */

import htmx from "htmx.org";
import { noteRedFlag } from "../offline/journal";
import { newKey } from "../shared/posting";
import { FLAG, GRACE_MS, gravest } from "./flags";
import { type Outcome, RedFlagOutbox } from "./red-flags";

interface Hooks {
  /** Sends the whole form. With a red flag, that waits until the server has the flag. */
  submit(): void;
  onStored?(): void;
}

/** Returns what to call if the form is taken off the screen. */
export function watchHealthCheck(form: HTMLFormElement, hooks: Hooks): () => Promise<boolean> {
  const status = form.querySelector(".flag-status") as HTMLElement;
  const csrf = String(new FormData(form).get("csrfmiddlewaretoken"));
  const outbox = new RedFlagOutbox(Number(document.body.dataset.user), csrf, showOutcome);
  const listening = new AbortController();
  let [timer, flags, isSubmitting] = [0, "", false];
  let draft = newKey();

  function show(state: string): void {
    status.hidden = !state;
    for (const part of status.querySelectorAll<HTMLElement>("[data-when]"))
      part.classList.toggle("inactive", !part.dataset.when?.split(" ").includes(state));
  }

  function showOutcome(outcome: Outcome): void {
    show(outcome.state);
    if (outcome.state !== "stored") return;
    const delivery = status.querySelector("[data-delivery]") as HTMLElement;
    delivery.innerHTML = outcome.html;
    htmx.process(delivery);
    hooks.onStored?.();
  }

  /** Calling, sending or leaving ends the time of grace early. */
  function send(): Promise<boolean> {
    clearTimeout(timer);
    timer = 0;
    draft = newKey();
    return outbox.send();
  }

  function noteAnswers(): void {
    const chosen = [...form.querySelectorAll<HTMLInputElement>(FLAG)];
    const added = chosen.find(({ id }) => !flags.includes(`#${id} `));
    flags = chosen.map(({ id }) => `#${id} `).join("");
    if (added) {
      added.closest(".health-question")?.append(status);
      show("waiting");
      clearTimeout(timer);
      timer = window.setTimeout(send, GRACE_MS);
    }
    if (!timer) return;
    const fields = Object.fromEntries(new FormData(form)) as Record<string, string>;
    for (const name of ["csrfmiddlewaretoken", "idempotency_key"]) delete fields[name];
    outbox.setDraft(flags ? fields : null);
    if (!fields.for) noteRedFlag(Number(document.body.dataset.user), draft, gravest(form));
    if (!flags) show("");
  }

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (isSubmitting) return;
    isSubmitting = true;
    if (timer && flags) show("sending");
    const isStored = await send();
    isSubmitting = false;
    // Otherwise the advice stays on the screen, where an error page would replace it.
    if (isStored || !flags) hooks.submit();
    else status.closest(".health-question")?.scrollIntoView();
  }

  const options = { signal: listening.signal, capture: true };
  form.addEventListener("change", noteAnswers);
  form.addEventListener("submit", submit);
  // Signing out empties the browser before the page is left.
  const sendOnLeaving = ({ target }: Event): void => {
    if ((target as Element).closest("a[href^='tel:'], [data-sign-out]")) send();
  };
  document.addEventListener("click", sendOnLeaving, options);
  document.addEventListener("visibilitychange", () => document.hidden && send(), options);
  addEventListener("pagehide", send, options);
  // An answer may have been chosen before this script came.
  noteAnswers();
  return () => {
    listening.abort();
    return send();
  };
}
