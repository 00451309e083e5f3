// Starts a session, or resumes one that this browser left unfinished.
import { beginOffline, note } from "../offline/starting";
import { byId } from "../shared/dom";
import { asksForConsent } from "../stream/addresses";
import { type Led, ledSessions } from "../stream/device-controller";
import { canResume, closeLed } from "../stream/leftovers";
import { claim, prescriptionLock, sessionLock } from "../stream/locks";
import { type Ledger, Outbox } from "../stream/outbox";
import type { Offer } from "./device-offers";
import { COMMAND_CHANNEL } from "./page-feed";
import { Trouble, Withdrawn } from "./source";

/** What every page that starts a session is told. */
export interface SessionSetup {
  user: number;
  prescription: number;
  devices: Offer[];
  start_url: string;
  sensors_url: string;
  csrf: string;
  /** Of a page that was kept for use offline. */
  ticket?: string;
}

const START_WITHIN_MS = 20_000;

type Fields = Record<string, string>;

export class Opener {
  constructor(private readonly setup: SessionSetup) {}

  /** Held until the page closes. Two tabs would give the same batch numbers to different frames. */
  lock(): Promise<void> {
    if (!isSecureContext) return Promise.resolve();
    const elsewhere = gettext(
      "This exercise is already open in another tab or window. Close that one, and try again.",
    );
    const name = prescriptionLock(this.setup.prescription);
    return new Promise((resolve, reject) => {
      navigator.locks
        .request(name, { signal: AbortSignal.timeout(3000) }, () => {
          resolve();
          return new Promise(() => {});
        })
        .catch(() => reject(new Trouble(elsewhere)));
    });
  }

  /** For frames that this page makes. One begun with other `fields` is left for the courier to close. */
  async own(channels: string[], fields: Fields = {}): Promise<[Ledger, Outbox]> {
    this.takeOverLed();
    const [outbox, asked] = [await Outbox.open(), String(new URLSearchParams(fields))];
    // With no server to replay it, a new session carries on from the count instead.
    const resumes = (one: Ledger): boolean => !this.setup.ticket && serves(one, fields);
    const wanted = (await this.unfinished(outbox)).find(resumes);
    if (wanted) await claim(sessionLock(wanted.session));
    const open = await this.unfinished(outbox);
    const same = open.find(resumes);
    for (const other of open)
      if (other !== same) await outbox.save({ ...other, reason: "abandoned" });
    // Otherwise a browser that is short of space may throw an unsent session away.
    if (matchMedia("(display-mode: standalone)").matches) navigator.storage?.persist?.();
    if (this.setup.ticket) {
      const { session, doneBefore } = await beginOffline(this.setup);
      await claim(sessionLock(session));
      return [{ ...this.ledgerFor(session, channels), asked, doneBefore }, outbox];
    }
    return [same ?? { ...this.ledgerFor(await this.start(fields), channels), asked }, outbox];
  }

  /** For a device's frames. Also says whether the session was begun before. */
  async led(device: Offer, fields: Fields = {}): Promise<[Led, boolean]> {
    const resumed = this.takeOverLed(device, fields);
    if (resumed) {
      await claim(sessionLock(resumed.session));
      return [resumed, true];
    }
    const { user, prescription } = this.setup;
    const session = await this.start({ ...fields, device: String(device.id) });
    const clocks = { startedAt: Date.now(), touchedAt: Date.now(), lastT: 0 };
    const fresh = {
      session,
      user,
      prescription,
      device: device.id,
      commands: [],
      reason: null,
      asked: String(new URLSearchParams(fields)),
    };
    return [{ format: 1, ...fresh, ...clocks }, false];
  }

  ledgerFor(session: string, channels: string[]): Ledger {
    const { user, prescription } = this.setup;
    const clocks = { startedAt: Date.now(), touchedAt: Date.now(), lastBatch: 0, lastT: 0 };
    const all = [...channels, COMMAND_CHANNEL];
    return { session, user, prescription, channels: all, reason: null, ...clocks };
  }

  /** Shows the notice, if there is a session to resume. Resolves to whether it is the page's. */
  async mentionUnfinished(): Promise<boolean> {
    const led = ledSessions(this.setup.user).find((one) => this.isResumable(one));
    const device = this.setup.devices.find(({ id }) => id === led?.device);
    if (device) {
      const words = gettext("You were in the middle of this exercise. Start with “%s” to go on.");
      byId("unfinished-text").textContent = interpolate(words, [device.name]);
    }
    const hasOwn = (await this.unfinished(await Outbox.existing())).length > 0;
    byId("unfinished").hidden = !device && !hasOwn;
    return hasOwn;
  }

  private async unfinished(outbox: Outbox): Promise<Ledger[]> {
    return (await outbox.ledgers(this.setup.user)).filter((one) => this.isResumable(one));
  }

  private isResumable(one: Ledger | Led): boolean {
    return one.prescription === this.setup.prescription && canResume(one);
  }

  /** The device's own unfinished session, if it has one. Those of other devices are closed. */
  private takeOverLed(device?: Offer, fields: Fields = {}): Led | undefined {
    const open = ledSessions(this.setup.user).filter((one) => this.isResumable(one));
    const own = open.find((led) => led.device === device?.id && serves(led, fields));
    for (const led of open) if (led !== own) closeLed(led);
    return own;
  }

  private async start(fields: Fields): Promise<string> {
    const response = await fetch(this.setup.start_url, {
      method: "POST",
      headers: { "X-CSRFToken": this.setup.csrf },
      body: new URLSearchParams(fields),
      signal: AbortSignal.timeout(START_WITHIN_MS),
    });
    if (asksForConsent(response)) throw new Withdrawn();
    if (response.redirected || response.status === 403) {
      throw new Trouble(gettext("You were signed out. Choose “Try again” to sign in."));
    }
    const answer: { session: string; error?: string } = await response.json();
    if (answer.error) throw new Trouble(answer.error);
    await claim(sessionLock(answer.session));
    note(this.setup, answer.session);
    return answer.session;
  }
}

/** A reload forgets that a calibration was asked for, so a session with one serves either way. */
function serves({ asked }: Ledger | Led, fields: Fields): boolean {
  const had = new URLSearchParams(asked);
  if (!fields.calibrate) had.delete("calibrate");
  return String(had) === String(new URLSearchParams(fields));
}
