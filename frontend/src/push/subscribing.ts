/** This browser's push subscription, and the server's copy of it. */

import { csrfToken } from "../shared/dom";
import { SCOPE } from "./ending";

const WORKER = `${SCOPE}worker.js`;
// A browser that cannot reach its push service may never answer.
const SUBSCRIBED_WITHIN_MS = 20_000;

/** Its message is for the user. */
export class PushTrouble extends Error {}

export interface PushSetup {
  key: string;
  url: string;
  /** A colleague's alerts use the same subscription. */
  isShared: boolean;
}

const canPush = (): boolean => "PushManager" in window && "serviceWorker" in navigator;

export async function turnOn(setup: PushSetup): Promise<void> {
  if (!canPush())
    throw new PushTrouble(
      gettext(
        "This browser cannot show notifications. On an iPhone or iPad, choose Share, then “Add to Home Screen”, and open it from there.",
      ),
    );
  if ((await Notification.requestPermission()) !== "granted")
    throw new PushTrouble(
      gettext("Notifications are blocked. Allow them in this site's settings, and try again."),
    );
  // One that the browser still holds may be the very one that its push service has dropped.
  await store(setup, await subscription(setup.key, !setup.isShared));
}

/** Browsers change or drop a subscription without notice. Resolves to whether alerts are on. */
export async function renew(setup: PushSetup): Promise<boolean> {
  const isAllowed = canPush() && Notification.permission === "granted";
  await store(setup, isAllowed ? await subscription(setup.key, false) : null);
  return isAllowed;
}

async function subscription(key: string, isAfresh: boolean): Promise<PushSubscription> {
  const { pushManager } = await activeWorker();
  const held = await pushManager.getSubscription();
  if (held && !isAfresh && keyOf(held) === key) return held;
  await held?.unsubscribe();
  return Promise.race([
    pushManager.subscribe({ userVisibleOnly: true, applicationServerKey: key }),
    new Promise<never>((_, reject) => setTimeout(reject, SUBSCRIBED_WITHIN_MS)),
  ]);
}

async function activeWorker(): Promise<ServiceWorkerRegistration> {
  const registration = await navigator.serviceWorker.register(WORKER);
  const worker = registration.installing ?? registration.waiting;
  // `serviceWorker.ready` waits only for a worker whose scope holds this page.
  if (worker && !registration.active)
    await new Promise((resolve, reject) =>
      worker.addEventListener("statechange", () => {
        if (worker.state === "activated") resolve(null);
        if (worker.state === "redundant") reject(new Error("The push worker did not install"));
      }),
    );
  return registration;
}

function keyOf({ options }: PushSubscription): string {
  const bytes = new Uint8Array(options.applicationServerKey ?? new ArrayBuffer(0));
  const text = btoa(String.fromCharCode(...bytes));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function store({ url }: PushSetup, held: PushSubscription | null): Promise<void> {
  const body = new URLSearchParams(held ? { endpoint: held.endpoint, ...held.toJSON().keys } : {});
  const headers = { "X-CSRFToken": csrfToken() };
  const response = await fetch(url, { method: "POST", body, headers, redirect: "error" });
  if (!response.ok) throw new PushTrouble((await response.json()).error);
}
