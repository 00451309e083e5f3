// The health check, shown over a call.
import htmx from "htmx.org";
import { watchHealthCheck } from "../health/check-form";
import { FLAG } from "../health/flags";
import { byId } from "../shared/dom";

/** Shows the health check's own form over the call. Resolves to whether it was answered. */
export async function askHealthCheck(
  url: string,
  next: string,
  onFlag: () => void,
): Promise<boolean> {
  const [dialog, host] = [byId<HTMLDialogElement>("call-check"), byId("call-check-form")];
  const address = `${url}?${new URLSearchParams({ next })}`;
  let isAnswered = false;
  let stopWatching: (() => Promise<unknown>) | undefined;
  let fail: (error: unknown) => void = console.error;

  async function show(response: Response): Promise<void> {
    isAnswered ||= response.redirected;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // After a red flag, it is the advice that comes back.
    const part = page.querySelector("#health-check, #advice, main > .alarming");
    if (!part) return dialog.close();
    if (part.id === "advice") onFlag();
    for (const link of part.querySelectorAll<HTMLAnchorElement>("a[href^='/']"))
      link.target = "_blank";
    stopWatching?.();
    host.replaceChildren(part);
    htmx.process(host);
    if (part instanceof HTMLFormElement)
      stopWatching = watchHealthCheck(part, { submit: () => submit(part), onStored: onFlag });
    if (!dialog.open) dialog.showModal();
    dialog.scrollTo(0, 0);
  }

  async function submit(form: HTMLFormElement): Promise<void> {
    const body = new FormData(form);
    form.inert = true;
    try {
      await show(await fetch(address, { method: "POST", body }));
    } catch (error) {
      form.inert = false;
      if (showsAdvice()) return;
      fail(error);
      dialog.close();
    }
  }

  await show(await fetch(address));
  if (!dialog.open) throw new Error("The health check did not load");
  return new Promise((resolve, reject) => {
    fail = reject;
    dialog.onclose = async (): Promise<void> => {
      const isFlagged = showsAdvice();
      await stopWatching?.();
      resolve(isAnswered || isFlagged);
    };
  });
}

/** The therapist may have hung up to phone for help, so advice outlasts the call. */
export function closeHealthCheck(): void {
  if (!showsAdvice()) byId<HTMLDialogElement>("call-check").close();
}

function showsAdvice(): boolean {
  const host = byId("call-check-form");
  return Boolean(host.querySelector(`${FLAG}, section.alarming`));
}
