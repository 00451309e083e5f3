import { type DBSchema, type IDBPDatabase, openDB } from "idb";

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

const RESCUED = "rescued:";

/** Unacknowledged batches, in IndexedDB. Where that is refused, they live only in the page. */
export class Outbox {
  private constructor(private readonly database: IDBPDatabase<Schema> | null) {}

  static readonly none = new Outbox(null);

  static async open(): Promise<Outbox> {
    try {
      const database = await openDB<Schema>("outbox", 1, {
        upgrade(fresh): void {
          fresh.createObjectStore("ledgers", { keyPath: "session" });
          fresh.createObjectStore("batches", { keyPath: ["session", "number"] });
        },
      });
      const outbox = new Outbox(database);
      await outbox.takeInRescued();
      return outbox;
    } catch {
      return Outbox.none;
    }
  }

  async ledgers(user: number): Promise<Ledger[]> {
    return ((await this.database?.getAll("ledgers")) ?? []).filter((one) => one.user === user);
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
    ]);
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
    localStorage.setItem(RESCUED + ledger.session, JSON.stringify([ledger, plain]));
  }

  private async takeInRescued(): Promise<void> {
    for (const key of Object.keys(localStorage).filter((name) => name.startsWith(RESCUED))) {
      const [ledger, plain]: [Ledger, Batch[]] = JSON.parse(localStorage.getItem(key) ?? "");
      await this.save(
        ledger,
        plain.map((batch) => ({ ...batch, data: Uint8Array.from(batch.data) })),
      );
      localStorage.removeItem(key);
    }
  }
}

function upTo(session: string, number: number): IDBKeyRange {
  return IDBKeyRange.bound([session, 0], [session, number]);
}
