// Finds the users for whom this browser holds unsent data.
import { unsent } from "../offline/journal";
import { ledSessions } from "./device-controller";
import { usersWithMarks } from "./label-outbox";
import { Outbox } from "./outbox";
import { usersWithReports } from "./report-outbox";

export async function usersWithUnsent(): Promise<Set<number>> {
  const [outbox, users] = [await Outbox.existing(), new Set(usersWithMarks())];
  for (const user of usersWithReports()) users.add(user);
  for (const { user } of unsent()) users.add(user);
  // Given time, the server ends an abandoned session by itself. Any other ending is news to it.
  const hasEnding = (reason: string | null): boolean =>
    reason !== null && !["abandoned", "drained"].includes(reason);
  for (const { session, user, reason } of await outbox.ledgers())
    if (hasEnding(reason) || (await outbox.holdsBatches(session))) users.add(user);
  for (const { user, reason, commands } of ledSessions())
    if (hasEnding(reason) || commands.length) users.add(user);
  return users;
}
