// The screen wake lock. Nobody touches the screen while exercising, so it would dim.
import { onEveryTap } from "./sound";

let [isWanted, isWatching] = [false, false];
let lock: WakeLockSentinel | undefined;

async function request(): Promise<void> {
  if (!isWanted || document.hidden || lock?.released === false) return;
  lock = (await navigator.wakeLock?.request("screen").catch(() => undefined)) ?? lock;
}

/** Lasts until `allowSleep`. Hiding the page ends a lock, and Safari grants the first only after a tap. */
export function stayAwake(): void {
  isWanted = true;
  request();
  if (isWatching) return;
  isWatching = true;
  onEveryTap(request);
  document.addEventListener("visibilitychange", request);
}

export function allowSleep(): void {
  isWanted = false;
  lock?.release();
}

/** An app on an iPhone's home screen is granted a lock that does nothing, before iOS 18.4. */
function canStayAwake(): boolean {
  const [, major, minor] =
    /(?:iPhone OS|CPU OS|Version)[ /](\d+)[._](\d+)/.exec(navigator.userAgent) ?? [];
  const isOld = 100 * Number(major) + Number(minor) < 1804;
  return Boolean(navigator.wakeLock) && !(Reflect.get(navigator, "standalone") && isOld);
}

/** For an exercise with no camera. One that is in use keeps an iPhone's screen on by itself. */
export function warnIfScreenMayLock(before: Element): void {
  if (!navigator.maxTouchPoints || canStayAwake()) return;
  const textContent = gettext(
    "This phone may lock its screen, which stops the voice. In its settings, make the screen stay on longer.",
  );
  const className = "notice warning";
  before.before(Object.assign(document.createElement("p"), { className, textContent }));
}
