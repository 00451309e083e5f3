// Uploads in the background what earlier pages left unsent, for the signed-in user only.
import { isUnannounced, sendJournal } from "../offline/journal";
import { sealed } from "../shared/storage";
import { forgetLed, type Led, ledSessions } from "./device-controller";
import { LabelOutbox, usersWithMarks } from "./label-outbox";
import {
  canResume,
  closeLed,
  hasCommandsToSend,
  type Outcome,
  sendCommands,
  sendLeftover,
} from "./leftovers";
import { borrow, isAnyRunning, SENSOR_LOCK, sessionLock } from "./locks";
import { type Ledger, NOBODY, Outbox } from "./outbox";
import { CONSENT_WITHDRAWN } from "./protocol";

// Another tab may close with something unsent at any time.
const LOOK_EVERY_MS = 10_000;
// Long enough for a clinic to undo a mistake, such as restoring the wrong backup.
const UNWANTED_KEPT_MS = 7 * 24 * 3600 * 1000;
const UNWANTED = ["not_found", "ended", "unpaired"];

export interface Tidings {
  /** Whether anything is on its way. */
  busy(isBusy: boolean): void;
  arrived(one: Ledger | Led): void;
  refused(code: string): void;
  /** What was done offline has been sent. */
  caughtUp?(): void;
}

export class BackgroundSender {
  private readonly errands = new Map<string, Promise<void>>();
  private readonly refused = new Set<string>();
  private underWay = 0;

  constructor(
    private readonly user: number,
    private readonly csrf: string,
    private readonly tidings: Tidings,
  ) {}

  keepLooking(): void {
    const look = (): void => void this.deliver().catch(console.warn);
    setInterval(look, LOOK_EVERY_MS);
    addEventListener("online", look);
    look();
  }

  /** Resolves when all has arrived or been refused. `closeAll` leaves nothing to be continued. */
  async deliver(closeAll = false): Promise<void> {
    // Without a secure address there are no locks, and no camera to have left anything.
    if (sealed.aborted || !navigator.locks) return;
    if (closeAll) await this.deliver();
    const outcomes = await sendJournal(this.user, this.csrf);
    for (const code of outcomes)
      if (code !== "stored" && code !== "unreached") this.tidings.refused(code);
    const outbox = await Outbox.existing();
    const all = [...(await outbox.ledgers(this.user)), ...ledSessions(this.user)];
    const own = all.filter(({ session }) => !isUnannounced(session));
    await Promise.all([
      ...own.map(({ session }) =>
        this.errand(sessionLock(session), (claimed) =>
          this.send(outbox, session, closeAll, claimed),
        ),
      ),
      this.sendForSensor(outbox),
      this.sendMarks(),
    ]);
    if (outcomes.includes("stored")) this.tidings.caughtUp?.();
  }

  private errand(lock: string, work: (claimed: AbortSignal) => Promise<void>): Promise<void> {
    const errand =
      this.errands.get(lock) ?? borrow(lock, work).finally(() => this.errands.delete(lock));
    this.errands.set(lock, errand);
    return errand;
  }

  private async send(
    outbox: Outbox,
    session: string,
    closeAll: boolean,
    claimed: AbortSignal,
  ): Promise<void> {
    // Read under the lock, since whoever held it before may have changed or sent it.
    const all = [...(await outbox.ledgers()), ...ledSessions()];
    const [one, hasBatches] = [
      all.find((it) => it.session === session),
      await outbox.holdsBatches(session),
    ];
    if (!one || claimed.aborted || this.refused.has(session)) return;
    const close = closeAll || one.user === NOBODY || !canResume(one);
    const isLed = "device" in one;
    if (!close && !(isLed ? hasCommandsToSend(one) : hasBatches)) return;
    const isOld = Date.now() - one.touchedAt > UNWANTED_KEPT_MS;
    const outcome = await this.carry(
      !isLed
        ? sendLeftover(outbox, one, close, claimed)
        : close
          ? closeLed(one)
          : sendCommands(one, claimed),
    );
    if (outcome === "closed" && one.user !== NOBODY) this.tidings.arrived(one);
    if (typeof outcome === "string") return;
    this.refused.add(session);
    const isSpent = isOld && UNWANTED.includes(outcome.refusal);
    if (isSpent || outcome.refusal === CONSENT_WITHDRAWN)
      await (isLed ? forgetLed(session) : outbox.forget(session));
    if (!isSpent) this.tidings.refused(outcome.refusal);
  }

  /** A phone that served as a sensor sends by its own token, whoever is signed in. */
  private async sendForSensor(outbox: Outbox): Promise<void> {
    const left = await outbox.ledgers(NOBODY);
    if (!left.length) return;
    await this.errand(SENSOR_LOCK, async (claimed) => {
      for (const { session } of left) await this.send(outbox, session, true, claimed);
    });
  }

  /** A running activity sends its own, and must be the one to hear of a refusal. */
  private async sendMarks(): Promise<void> {
    if (!usersWithMarks().includes(this.user) || (await isAnyRunning())) return;
    await new LabelOutbox(this.user, this.csrf).tryOnce();
  }

  private async carry(work: Promise<Outcome>): Promise<Outcome> {
    this.tidings.busy(++this.underWay > 0);
    const outcome = await work;
    this.tidings.busy(--this.underWay > 0);
    return outcome;
  }
}
