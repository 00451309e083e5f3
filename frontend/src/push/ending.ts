/** Ends a patient's notifications in the browser, since signing out may not reach the server. */

export const SCOPE = "/static/dist/push/";
const MARK = "ends-push";
const ENDED_WITHIN_MS = 1500;

/** Not where somebody else's alerts use the same subscription. The server ends those by user. */
export function endOnSigningOut(isOwn: boolean): void {
  try {
    if (isOwn) localStorage.setItem(MARK, "1");
    else localStorage.removeItem(MARK);
  } catch {
    // The server still ends it.
  }
}

export async function endPush(): Promise<void> {
  await Promise.race([
    unsubscribe().catch(console.warn),
    new Promise((resolve) => setTimeout(resolve, ENDED_WITHIN_MS)),
  ]);
}

async function unsubscribe(): Promise<void> {
  if (!localStorage.getItem(MARK)) return;
  const worker = await navigator.serviceWorker.getRegistration(SCOPE);
  if (!worker) return;
  for (const shown of await worker.getNotifications()) shown.close();
  await (await worker.pushManager.getSubscription())?.unsubscribe();
}
