// Carries out a voice command, by pressing the button that it stands for.
import type { Order } from "./interpreter";

// “Stop, stop!” is one command. Ending the session takes another, after the question has been seen.
const SECOND_STOP_AFTER_MS = 1500;
const BEGINNERS = "#offers .btn-primary, #start, #placed, #worn, #end-rest, #choices .btn-primary";

let haltedAt = -Infinity;

function press(selector: string): boolean {
  const buttons = [...document.querySelectorAll<HTMLButtonElement>(selector)];
  const button = buttons.find((one) => !one.disabled && one.getClientRects().length);
  button?.click();
  return Boolean(button);
}

/** Presses the button that the command stands for. False if there is none just now. */
export function obey({ command, isDoubtful }: Order): boolean {
  const asking = document.querySelector("dialog[open]")?.id;
  const answer = (value: string): boolean => press(`#${asking} button[value="${value}"]`);
  if (asking && (isDoubtful || !["paused", "stopping", "hurting"].includes(asking))) return false;
  if (command === "start" || command === "resume") return asking ? answer("") : press(BEGINNERS);
  if (command === "pause") return !asking && press("#pause");
  const isRepeat = performance.now() - haltedAt < SECOND_STOP_AFTER_MS;
  haltedAt = performance.now();
  if (!asking) return press(`#${command}`);
  if (asking === "paused") return answer(command);
  if (command === "stop") return !isRepeat && answer(asking === "hurting" ? "pain" : "other");
  return asking === "stopping" && answer("pain");
}
