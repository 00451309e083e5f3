// Signing out: sends what it can, warns before losing anything, and clears the browser's storage.
import { hasUnsentRedFlag } from "../health/red-flags";
import { endPush } from "../push/ending";
import { seal } from "../shared/storage";
import type { BackgroundSender } from "../stream/background-sender";
import { isAnyRunning, isRunningElsewhere } from "../stream/locks";
import { NOBODY } from "../stream/outbox";
import { usersWithUnsent } from "../stream/unsent";
import { copyOf } from "./notices";
import { wipe } from "./storage-wipe";
import { announceSignOut, leave } from "./tabs";

const SEND_FOR_MS = 6000;
const LOOK_EVERY_MS = 1000;
// Longer than any sign-in lasts.
const ENDED_FOR_S = 365 * 24 * 3600;

type State = "sending" | "unsent" | "others" | "running" | "red-flag" | "clear";

const after = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

export class SignOut {
  private isAsked = false;

  constructor(
    private readonly user: number,
    private readonly courier?: BackgroundSender,
  ) {}

  guard(form: HTMLFormElement): void {
    const warning = form.querySelector<HTMLElement>("#unchecked");
    if (warning) warning.hidden = true;
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (this.isAsked || (form.dataset.confirm && !confirm(form.dataset.confirm))) return;
      // If the check fails, the sign-out page gives a general warning, and the server does the rest.
      this.begin(form).catch(() => {
        if (warning?.hidden) warning.hidden = false;
        else form.submit();
        this.isAsked = false;
      });
    });
  }

  private async begin(form: HTMLFormElement): Promise<void> {
    const dialog = copyOf<HTMLDialogElement>("leaving");
    let wasShown = false;
    const isAnswered = (): boolean => wasShown && !dialog.open;
    const show = (state: State): void => {
      showAs(state, dialog);
      wasShown = true;
    };
    this.isAsked = true;
    dialog.onclose = (): void => {
      dialog.remove();
      if (dialog.returnValue === "anyway") finish(form, dialog.dataset);
      else this.isAsked = false;
    };
    const sent = this.courier?.deliver(true).catch(console.warn);
    const tried = Promise.race([sent, after(SEND_FOR_MS)]);
    if ((await this.state()) === "unsent") {
      show("sending");
      await tried;
    } else await Promise.race([sent, after(LOOK_EVERY_MS)]);
    let state = await this.state();
    if (state === "clear" && !isAnswered()) return finish(form, dialog.dataset);
    // It goes on sending behind the warning, but only the patient answers that.
    while (!isAnswered()) {
      show(state);
      await after(LOOK_EVERY_MS);
      state = await this.state();
    }
  }

  private async state(): Promise<State> {
    const users = await usersWithUnsent();
    // A session's page keeps its lock after the session has ended.
    const isRunning = document.getElementById("live") ? isRunningElsewhere : isAnyRunning;
    if (await isRunning()) return "running";
    if (hasUnsentRedFlag()) return "red-flag";
    if (users.has(this.user) || users.has(NOBODY)) return "unsent";
    return users.size ? "others" : "clear";
  }
}

function showAs(state: State, dialog: HTMLDialogElement): void {
  for (const part of dialog.querySelectorAll<HTMLElement>("[data-when]"))
    part.hidden = !part.dataset.when?.split(" ").includes(state);
  if (!dialog.open) document.body.appendChild(dialog).showModal();
}

async function finish(form: HTMLFormElement, { cookie, then = "" }: DOMStringMap): Promise<void> {
  // The server ends the sign-in at the first request that carries this, however much later.
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store is missing from older browsers
  document.cookie = `${cookie}=1; path=/; max-age=${ENDED_FOR_S}; samesite=lax`;
  const isNoted = document.cookie.includes(`${cookie}=1`);
  // It reads its mark at once, before any tab wipes that.
  const ended = endPush();
  seal();
  announceSignOut();
  await Promise.all([wipe(), ended]);
  if (isNoted) leave(then);
  else {
    form.querySelector("[name=unchecked]")?.remove();
    form.submit();
  }
}
