/** What keeps an activity from going on, apart from the patient's own pause. */
export class Troubles {
  isCalledOff = false;
  isOffline = false;
  isSilent = false;

  /** Of the gravest. Empty if there is none. */
  get text(): string {
    if (this.isCalledOff) return gettext("Please stop now.");
    if (this.isOffline) return gettext("Paused. Waiting for the connection. Nothing is lost.");
    return this.isSilent ? gettext("Paused. Your sensor cannot be heard. Check it, or stop.") : "";
  }
}
