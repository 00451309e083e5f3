/** What this tab remembers of a call, so that a reload goes straight back into it. */
export interface Joined {
  isMuted: boolean;
  isCameraOff: boolean;
}

export function rememberJoined(visit: number, joined?: Joined): void {
  const kept = joined ?? { isMuted: false, isCameraOff: false };
  sessionStorage.setItem("visit", JSON.stringify({ format: 1, visit, ...kept }));
}

export function recallJoined(visit: number): Joined | undefined {
  const kept = JSON.parse(sessionStorage.getItem("visit") ?? "null");
  return kept?.format === 1 && kept.visit === visit ? kept : undefined;
}

export function forgetJoined(): void {
  sessionStorage.removeItem("visit");
}
