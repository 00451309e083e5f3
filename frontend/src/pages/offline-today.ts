// Today with no network: the day's list, the health check, what follows an exercise, and pain.
import { hasUnsentRedFlag } from "../health/red-flags";
import { speakSummary } from "../listening/between-exercises";
import { type Agenda, isLeft, isWhole, leftOfRound, type Task } from "../offline/agenda";
import { entries, type Pain, type Session, sessionEntry, write } from "../offline/journal";
import { isKeptPage, KEPT_TODAY } from "../offline/kept";
import {
  type Exercise,
  keptPlan,
  onDeviceClock,
  serverNow,
  wasClockPutBack,
} from "../offline/plan";
import { currentAgenda, pagesOf } from "../offline/starting";
import { runCheck } from "../offline/today/check";
import { fill } from "../offline/today/parts";
import { awaitConnection } from "../offline/today/reconnecting";
import { byId } from "../shared/dom";
import { keep, kept } from "../shared/storage";
import { usersWithUnsent } from "../stream/unsent";

const NO_CAMERA = "offline-without-camera";
const LOOK_EVERY_MS = 5000;
const NO_PLAN: Agenda = { tasks: [], isHeld: false, needsCheck: true, unrated: [] };

const [user, asked] = [Number(document.body.dataset.user), new URLSearchParams(location.search)];
const [plan, agenda, now] = [keptPlan(), currentAgenda(user) ?? NO_PLAN, serverNow()];
const isOpen = Boolean(agenda.day) && !agenda.isHeld;
const mustRest = Boolean(agenda.flag || agenda.worsening);
const checkingFor = isOpen && isKeptPage(asked.get("check") ?? "") ? asked.get("check") : null;
const done = sessionEntry(asked.get("after") ?? "");
const rating = entries(user)
  .filter((one) => one.type === "pain")
  .filter((one) => done && one.sessions.includes(done.id))
  .at(-1);
const pages = new Map<Task, Exercise["pages"]>();
let withoutCamera = kept<boolean>(NO_CAMERA) ?? plan?.without_camera;

function pageOf(task: Task): string | undefined {
  const { camera, reported } = pages.get(task) ?? {};
  return withoutCamera ? (reported ?? camera) : (camera ?? reported);
}

function open(task?: Task): void {
  const [page, needsCheck] = [task && pageOf(task), currentAgenda(user)?.needsCheck];
  if (page) location.assign(needsCheck ? `${KEPT_TODAY}?check=${page}` : page);
}

function onSubmit(id: string, then: () => void): void {
  document.getElementById(id)?.addEventListener("submit", (event) => {
    event.preventDefault();
    then();
  });
}

function showTask(task: Task): void {
  const { exercise, times, timesDone, counted } = task;
  const card = byId<HTMLTemplateElement>("task").content.cloneNode(true) as DocumentFragment;
  const progress = [
    timesDone && interpolate(gettext("Done %s of %s times today."), [timesDone, times]),
    counted && interpolate(gettext("You have done %s of %s."), [counted, exercise.full_count]),
  ];
  const facts = {
    done: timesDone >= times,
    begun: timesDone < times && progress.some(Boolean),
    "ruled-out": exercise.is_ruled_out,
    kept: pageOf(task),
  };
  const { name, dose } = exercise;
  fill(card, facts, {
    name,
    dose,
    label: ` ${name}`,
    progress: progress.filter(Boolean).join(" "),
  });
  card.querySelector("button")?.addEventListener("click", () => open(task));
  document.getElementById("tasks")?.append(card);
}

function outcomeOf({ count, done_before, report }: Session, exercise: Exercise): string {
  // A test's result is worked out by the server, and a walk is told in minutes or metres.
  if (exercise.is_test || (report && report.amount !== count)) return "";
  return interpolate(gettext("You have done %s of %s."), [
    done_before + count,
    exercise.full_count,
  ]);
}

function askAboutPain(): void {
  for (const button of document.querySelectorAll<HTMLButtonElement>("#rating button")) {
    const pain = Number(button.value);
    if (pain === rating?.pain) {
      button.classList.add("btn-primary");
      button.setAttribute("aria-current", "true");
    }
    button.addEventListener("click", () => {
      const sessions = rating?.sessions ?? agenda.unrated.map(({ id }) => id);
      const entry: Pain = {
        type: "pain",
        id: crypto.randomUUID(),
        at: serverNow(),
        sessions,
        pain,
      };
      write(user, { ...entry, replaces: rating?.pain });
      location.reload();
    });
  }
}

/** Midnight, the plan's end and a red flag in another tab all change what may be done. */
function reloadWhenStale(): void {
  const stateOf = (one = NO_PLAN): string => `${one.day?.starts_at} ${one.isHeld}`;
  const look = (): void => {
    if (stateOf(currentAgenda(user)) !== stateOf(agenda)) location.reload();
  };
  setInterval(look, LOOK_EVERY_MS);
}

async function show(): Promise<void> {
  for (const task of agenda.tasks) pages.set(task, await pagesOf(task.exercise));
  const possible = { ...agenda, tasks: agenda.tasks.filter(pageOf) };
  const [ready, left] = [leftOfRound(possible, now), possible.tasks.filter(isLeft)];
  const next = done && !rating && isOpen && !mustRest ? ready[0] : undefined;
  const [isHome, exercise] = [!done && !checkingFor, done && plan?.exercises[done.exercise]];
  const { flag, worsening, overAllowed } = checkingFor ? NO_PLAN : agenda;
  const isWaiting = (await usersWithUnsent()).has(user);
  const readyAt = Math.min(...left.map(({ restsUntil }) => restsUntil));
  const facts = {
    home: isHome,
    after: done,
    check: checkingFor,
    open: isOpen,
    expired: !agenda.day && !agenda.isHeld,
    clock: wasClockPutBack(),
    waiting: isWaiting,
    [`flag-${flag?.urgency}`]: flag,
    "flag-unsent": hasUnsentRedFlag(),
    held: agenda.isHeld,
    worsening,
    unwell: worsening?.cause === "unwell",
    "worsening-unsent": worsening?.entry && isWaiting,
    "over-allowed": overAllowed,
    rest: mustRest,
    whole: done && exercise && isWhole(done, exercise),
    next,
    rating: !checkingFor && !next && (rating || agenda.unrated.length),
    rated: rating,
    shared: (rating?.sessions ?? agenda.unrated).length > 1,
    due: agenda.tasks.length,
    left: left.length,
    finished: agenda.tasks.some(({ timesDone }) => timesDone) && !agenda.tasks.some(isLeft),
    early: !ready.length,
    choice: left.some((task) => pages.get(task)?.camera && pages.get(task)?.reported),
  };
  const [saved, over] = [
    gettext("Saved: %s. To correct it, choose another number."),
    gettext("Your pain was %s, and your therapist allows up to %s."),
  ];
  fill(byId("day"), facts, {
    date: agenda.day?.title,
    done: exercise?.name,
    outcome: done && exercise && outcomeOf(done, exercise),
    next: next?.exercise.name,
    rated: rating && interpolate(saved, [rating.pain]),
    over: overAllowed && interpolate(over, [overAllowed.pain, overAllowed.allowed]),
    left: interpolate(ngettext("%s exercise left", "%s exercises left", ready.length), [
      ready.length,
    ]),
    ready: readyText(readyAt),
  });
  agenda.tasks.forEach(showTask);
  byId("day").hidden = false;

  const connection = awaitConnection(user, isHome && !facts.rating);
  const choice = document.querySelector<HTMLInputElement>("#no-camera");
  if (choice) choice.checked = Boolean(withoutCamera);
  choice?.addEventListener("change", () => {
    withoutCamera = choice.checked;
    keep(NO_CAMERA, withoutCamera);
  });
  // Once the server can be asked, its plan is the one to follow.
  onSubmit("round", () => (connection.isBack ? location.assign("/") : open(ready[0] ?? left[0])));
  onSubmit("next", () => (connection.isBack ? location.assign("/") : open(next)));
  askAboutPain();
  if (checkingFor)
    runCheck(user, (isFlagged) => location.replace(isFlagged ? KEPT_TODAY : checkingFor));
  else if (done) speakSummary();
  else reloadWhenStale();
}

function readyText(at: number): string {
  if (at <= now || at >= (agenda.day?.ends_at ?? 0))
    return gettext("You can do what is left later, if you feel up to it.");
  const time = onDeviceClock(at).toLocaleTimeString(document.documentElement.lang, {
    timeStyle: "short",
  });
  return interpolate(gettext("Your next exercises are from about %s."), [time]);
}

addEventListener("pageshow", (event) => event.persisted && location.reload());
show();
