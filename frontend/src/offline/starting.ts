// Decides what may be begun with no server, and notes each session in the journal.
import { keptVersion } from "../engine/store";
import type { OpenFeed } from "../session/run";
import { type Agenda, agendaOf } from "./agenda";
import { amend, entries, sessionEntry, write } from "./journal";
import { KEPT_TODAY, keptIndex } from "./kept";
import { type Exercise, keptPlan, serverNow, wasClockPutBack } from "./plan";

/** A page that was kept for use offline has a `ticket`. */
interface Setup {
  user: number;
  prescription: number;
  ticket?: string;
}

export function currentAgenda(user: number): Agenda | undefined {
  const plan = keptPlan();
  if (plan?.user !== user) return;
  const agenda = agendaOf(plan, entries(user), serverNow());
  return wasClockPutBack() ? { ...agenda, day: undefined, tasks: [] } : agenda;
}

/** Those of its pages that are kept as the plan now has them, with all that they need. */
export async function pagesOf({ pages, version }: Exercise): Promise<Exercise["pages"]> {
  const index = await keptIndex();
  const current = (page?: string): string | undefined =>
    page && index?.versions[page] === version ? page : undefined;
  const camera = current(pages.camera);
  const canCoach = camera && index?.hasTracker && index.engines[camera] === (await keptVersion());
  return { camera: canCoach ? camera : undefined, reported: current(pages.reported) };
}

/** If it may not be begun now, the page gives way to Today, which says why. */
export async function beginOffline(setup: Setup): Promise<{ session: string; doneBefore: number }> {
  const agenda = currentAgenda(setup.user);
  const task = agenda?.tasks.find(({ id }) => id === setup.prescription);
  const pages = task ? Object.values(await pagesOf(task.exercise)) : [];
  if (!agenda || !task || agenda.isHeld || !pages.includes(location.pathname)) return leaveFor("");
  if (agenda.needsCheck) return leaveFor(`?check=${location.pathname}`);
  const session = crypto.randomUUID();
  return note(setup, session, task.counted) ? { session, doneBefore: task.counted } : leaveFor("");
}

function leaveFor(query: string): Promise<never> {
  location.replace(KEPT_TODAY + query);
  return new Promise(() => {});
}

/** One that the server began is noted too, in case the connection is lost before it is scored. */
export function note({ user, prescription, ticket }: Setup, id: string, doneBefore = 0): boolean {
  if (keptPlan()?.user !== user || sessionEntry(id)) return false;
  const begun = { id, at: serverNow(), ticket, exercise: prescription };
  return write(user, { type: "session", ...begun, done_before: doneBefore, count: 0 });
}

/** The same feed, with its count and its ending written to the journal. */
export function journalled(session: string, openFeed: OpenFeed): OpenFeed {
  return (listener) => {
    const feed = openFeed({
      ...listener,
      reply(reply): void {
        if (reply.type === "ready" && reply.done_before)
          amend(session, { done_before: reply.done_before });
        const events = reply.type === "coach" ? reply.events : [];
        for (const event of events)
          if (event.kind === "repetition") amend(session, { count: event.number });
        listener.reply?.(reply);
      },
    });
    const finish = feed.finish.bind(feed);
    feed.finish = (ending): Promise<void> => {
      amend(session, { ending, ended_at: serverNow() });
      return finish(ending);
    };
    return feed;
  };
}

/** Where the day goes on, if the server cannot show the session's summary. */
export function afterOffline(session: string): string | undefined {
  return sessionEntry(session) && `${KEPT_TODAY}?after=${session}`;
}
