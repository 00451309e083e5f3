// A recorded exercise's form: replays the recording as the chosen measure and targets judge it.
import { playDemonstration } from "../avatar/demonstration";
import type { Demonstration } from "../avatar/pose";
import { drawCurves } from "../review/curves";
import type { Review } from "../review/data";
import { Player } from "../review/player";
import { byId, embedded, setText } from "../shared/dom";

type Judged = Review & { summary: string; choice: string };

const form = byId<HTMLFormElement>("proposal");
const url = document.getElementById("replay")?.dataset.url;
const figure = byId("demonstration");
let stopFigure = playDemonstration(figure, embedded<Demonstration>("movement"), false);
let shownChoice = chosen();
let asking: AbortController | undefined;
let player: Player | undefined;
let movePlayheads: (t: number) => void = () => {};

function chosen(): string | undefined {
  return form.querySelector<HTMLInputElement>("[name=main]:checked")?.value;
}

function show(judged: Judged): void {
  setText(byId("found"), judged.summary);
  byId("curves").replaceChildren();
  movePlayheads = drawCurves(judged, (t) => player?.seek(t));
  player ??= new Player(judged, (t) => {
    movePlayheads(t);
    return null;
  });
  const [first] = judged.repetitions;
  player.seek(first ? (first.start_s + first.end_s) / 2 : 0);
  if (judged.choice === shownChoice) return;
  shownChoice = judged.choice;
  stopFigure();
  stopFigure = playDemonstration(figure, judged.demonstration, false);
}

async function judge(): Promise<void> {
  for (const section of form.querySelectorAll<HTMLElement>("[data-choice]"))
    section.hidden = section.dataset.choice !== chosen();
  if (!url) return;
  asking?.abort();
  asking = new AbortController();
  const { signal } = asking;
  try {
    const response = await fetch(url, { method: "POST", body: new FormData(form), signal });
    show(await response.json());
  } catch (error) {
    if (signal.aborted) return;
    console.error(error);
    byId("curves").replaceChildren();
    setText(byId("found"), gettext("The recording did not load. Your entries are still here."));
  }
}

form.addEventListener("change", ({ target }) => {
  if (/^main$|-(use|low|high|limit)$/.test((target as HTMLInputElement).name)) judge();
});
judge();
