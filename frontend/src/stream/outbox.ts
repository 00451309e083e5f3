// The outbox: unacknowledged batches in IndexedDB, or only in memory where that is refused.
import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { keep, kept, keptKeys, sealed } from "../shared/storage";

/** A phone that is a sensor is signed in as nobody. */
export const NOBODY = -1;

/** What this browser must remember of a session until the server has all of it. */
export interface Ledger {
  session: string;
  user: number;
  prescription: number;
  /** The first stream's name, unless that is "body". */
  stream?: string;
  channels: string[];
  /** The channels of the face's stream, if the session began with one. */
  face?: string[];
  /** What the session was started with, if there was a choice. */
  asked?: string;
  /** Of the day's repetitions, those made before a session that this device began by itself. */
  doneBefore?: number;
  /** The fault model that it began with, if it was not the server that chose. */
  model?: number | null;
  startedAt: number;
  touchedAt: number;
  lastBatch: number;
  lastT: number;
  reason: string | null;
}

export interface Batch {
  session: string;
  number: number;
  data: Uint8Array<ArrayBuffer>;
}

interface Schema extends DBSchema {
  ledgers: { key: string; value: Ledger };
  batches: { key: [string, number]; value: Batch };
}

export const DATABASE = "outbox";
const RESCUED = "rescued:";

export class Outbox {
  private static opened: Promise<Outbox> | undefined;
  private hasFailed = false;

  private constructor(private database: IDBPDatabase<Schema> | null) {}

  static readonly none = new Outbox(null);

  static async open(): Promise<Outbox> {
    if (sealed.aborted) return Outbox.none;
    Outbox.opened ??= Outbox.connect();
    const outbox = await Outbox.opened;
    if (outbox.database) await outbox.takeInRescued().catch(console.warn);
    return outbox;
  }

  /** For looking only: it makes no database where there is none. */
  static async existing(): Promise<Outbox> {
    const names = await window.indexedDB?.databases?.().catch(() => undefined);
    return names?.every(({ name }) => name !== DATABASE) ? Outbox.none : Outbox.open();
  }

  private static async connect(): Promise<Outbox> {
    const outbox = new Outbox(null);
    const close = (): void => {
      outbox.database?.close();
      outbox.database = null;
      Outbox.opened = undefined;
    };
    try {
      outbox.database = await openDB<Schema>(DATABASE, 1, {
        upgrade(fresh): void {
          fresh.createObjectStore("ledgers", { keyPath: "session" });
          fresh.createObjectStore("batches", { keyPath: ["session", "number"] });
        },
        // Signing out deletes it, which waits for every tab to let go.
        blocking: close,
        terminated: close,
      });
    } catch (error) {
      console.warn(error);
    }
    return outbox;
  }

  /** Whether what was saved would outlast the page. */
  get isDurable(): boolean {
    return this.database !== null && !this.hasFailed;
  }

  /** Everybody's, unless a user is named. */
  async ledgers(user?: number): Promise<Ledger[]> {
    const all = (await this.database?.getAll("ledgers")) ?? [];
    return all.filter((one) => user === undefined || one.user === user);
  }

  async holdsBatches(session: string): Promise<boolean> {
    return (await this.database?.getKey("batches", upTo(session, Infinity))) !== undefined;
  }

  async batches(session: string): Promise<Batch[]> {
    return (await this.database?.getAll("batches", upTo(session, Infinity))) ?? [];
  }

  async save(ledger: Ledger, batches: Batch[] = []): Promise<void> {
    const transaction = this.database?.transaction(["ledgers", "batches"], "readwrite");
    await Promise.all([
      transaction?.objectStore("ledgers").put(ledger),
      ...batches.map((batch) => transaction?.objectStore("batches").put(batch)),
      transaction?.done,
    ]).catch((error) => {
      this.hasFailed = true;
      throw error;
    });
  }

  async release(session: string, stored: number): Promise<void> {
    await this.database?.delete("batches", upTo(session, stored));
  }

  async forget(session: string): Promise<void> {
    await this.release(session, Infinity);
    await this.database?.delete("ledgers", session);
  }

  /** A closing page cannot wait for IndexedDB, but localStorage writes at once. */
  rescue(ledger: Ledger, batches: Batch[]): void {
    if (!this.database) return;
    const plain = batches.map((batch) => ({ ...batch, data: [...batch.data] }));
    keep(RESCUED + ledger.session, [ledger, plain]);
  }

  private async takeInRescued(): Promise<void> {
    for (const key of keptKeys(RESCUED)) {
      const [ledger, plain = []] = kept<[Ledger, Batch[]]>(key) ?? [];
      const batches = plain.map((batch) => ({ ...batch, data: Uint8Array.from(batch.data) }));
      if (ledger) await this.save(ledger, batches);
      keep(key, null);
    }
  }
}

function upTo(session: string, number: number): IDBKeyRange {
  return IDBKeyRange.bound([session, 0], [session, number]);
}
